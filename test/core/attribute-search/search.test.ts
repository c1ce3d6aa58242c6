import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { adviceFor } from '../../../src/core/attribute-search/advice.ts';
import { range } from '../../../src/core/lists.ts';
import { atStrategy } from '../../../src/core/variant.ts';
import {
  compile,
  feltsOfClass,
  GRID,
  searchModel,
  smallest,
} from '../../support/model-compiler.ts';
import { fc } from '../../support/rows.ts';

const times = (count, name) => range(1, count).map(() => name);
const editsOf = ({ attributes }) => attributes.map(({ name, to }) => `${name} ${to}`);
const TODAY = atStrategy('default');
const AT_DEFAULT = { strategies: ['default'], listed: true, highThresholds: false };

/** No threshold suits both: `tiny` is best inlined, `mid` is not, and `large` is called once. */
const MIXED = {
  Main: { felts: 200, calls: [...times(20, 'tiny'), ...times(8, 'mid'), 'large'] },
  tiny: { felts: 2 },
  mid: { felts: 60, attribute: 'always' },
  large: { felts: 400, calls: ['tiny', 'mid'] },
};

/** A function calls only those after it, so none is recursive. */
const programs = fc
  .array(
    fc.record({
      felts: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 20, max: 300 })),
      attribute: fc.constantFrom('none', 'none', 'always', 'never'),
      calls: fc.array(fc.nat(5), { maxLength: 3 }),
      fromMain: fc.integer({ min: 1, max: 5 }),
    }),
    { minLength: 2, maxLength: 6 },
  )
  .map((all) => ({
    Main: { felts: 100, calls: all.flatMap(({ fromMain }, at) => times(fromMain, `f${at}`)) },
    ...Object.fromEntries(
      all.map(({ felts, attribute, calls }, at) => [
        `f${at}`,
        {
          felts,
          attribute,
          calls: calls.filter((to) => to > at && to < all.length).map((to) => `f${to}`),
        },
      ]),
    ),
  }));

const forPrograms = (check, numRuns = 60) =>
  fc.assert(fc.asyncProperty(programs, check), { numRuns });

describe('the search for the smallest class', () => {
  test('finds the optimum where no threshold does', async () => {
    const swept = GRID.map((strategy) => feltsOfClass(MIXED, atStrategy(strategy)));
    expect(Math.min(...swept)).toBeGreaterThan(smallest(MIXED));
    expect((await searchModel(MIXED)).felts).toBe(smallest(MIXED));
  });

  // An edit must save 0.1% to be kept, so a few may be left out.
  test('comes within 1% of the optimum', () =>
    forPrograms(async (program) => {
      expect((await searchModel(program)).felts).toBeLessThanOrEqual(1.01 * smallest(program));
    }));

  test('is never worse than the plain sweep, once the budget covers that', () =>
    forPrograms(async (program) => {
      const swept = GRID.map((strategy) => feltsOfClass(program, atStrategy(strategy)));
      const { felts } = await searchModel(program, { budget: GRID.length });
      expect(felts).toBeLessThanOrEqual(Math.min(...swept));
    }));

  test.each([1, 2, 3, 5, 8, 14, 20])('makes no more builds than a budget of %i', (budget) =>
    forPrograms(async (program) => {
      const { requests, felts } = await searchModel(program, { budget });
      expect(requests.length).toBeLessThanOrEqual(budget);
      expect(felts).toBeLessThanOrEqual(feltsOfClass(program, TODAY));
    }, 10),
  );

  test('stops by itself once nothing is left to gain', async () => {
    expect((await searchModel(MIXED, { budget: 1000 })).requests.length).toBeLessThan(40);
  });

  test('does not depend on the order in which builds finish', () =>
    forPrograms(async (program) => {
      const shuffled = await searchModel(program, { delay: (at) => setTimeout((at * 7) % 3) });
      expect(shuffled).toEqual(await searchModel(program));
    }, 8));

  test('removes an attribute where that does as well as writing another', async () => {
    const program = {
      Main: { felts: 100, calls: times(6, 'big') },
      big: { felts: 200, attribute: 'always' },
    };
    expect(editsOf((await searchModel(program, AT_DEFAULT)).winner)).toEqual(['big none']);
  });

  test('keeps the other gains when one edit does not build', async () => {
    const fails = (variant) => editsOf(variant).includes('large always');
    const { winner } = await searchModel(MIXED, { ...AT_DEFAULT, fails });
    expect(editsOf(winner)).toEqual(['mid never']);
  });

  test('edits only what it may, and advises on the rest', async () => {
    const program = { ...MIXED, mid: { ...MIXED.mid, owner: 'dependency' } };
    const { requests } = await searchModel(program);
    expect(requests.flatMap(({ variant }) => editsOf(variant))).not.toContain('mid never');

    const [advice] = adviceFor(compile(program, TODAY).code, ['Main'], []);
    const saved =
      feltsOfClass(program, TODAY) - feltsOfClass(program, { ...TODAY, attributes: [advice] });
    expect(advice).toMatchObject({ name: 'mid', to: 'never' });
    expect(advice.estimatedFelts / saved).toBeCloseTo(1, 0);
  });
});

describe('a contract that is not tuned', () => {
  const sharing = (calls) => ({
    Main: { felts: 100, calls: ['shared'] },
    Other: { felts: 100, calls: times(calls, 'shared') },
    shared: { felts: 300 },
  });

  test.each([
    [1, ['shared always']],
    [12, []],
  ])('counts against an edit that enlarges it: with %i calls', async (calls, edits) => {
    expect(editsOf((await searchModel(sharing(calls), AT_DEFAULT)).winner)).toEqual(edits);
  });

  test('is never taken over a limit', async () => {
    const program = {
      Main: { felts: 10, calls: times(9, 'shared') },
      Other: { felts: 900, calls: ['shared'] },
      shared: { felts: 80, attribute: 'always' },
    };
    const limit = feltsOfClass(program, TODAY, 'Other');
    expect(editsOf((await searchModel(program, AT_DEFAULT)).winner)).toEqual(['shared never']);
    expect(editsOf((await searchModel(program, { ...AT_DEFAULT, limit })).winner)).toEqual([]);
  });
});

describe('gas', () => {
  const HOT = {
    Main: { felts: 100, calls: [...times(6, 'hot'), ...times(6, 'cold')] },
    Other: { felts: 1, runs: 500, calls: ['hot'] },
    hot: { felts: 40, attribute: 'always' },
    cold: { felts: 30, attribute: 'always' },
  };
  const bounded = (program, percent) => ({
    goal: 'size',
    calls: null,
    maxGas: compile(program, TODAY).gas * (1 + percent / 100),
  });

  test('a bound counts the calls of every contract, and keeps the edits that fit it', async () => {
    const { winner } = await searchModel(HOT, { ...AT_DEFAULT, objective: bounded(HOT, 2) });
    expect(editsOf(winner)).toEqual(['cold never']);
  });

  test('the winner keeps the bound, and is no larger than a threshold that does', () =>
    forPrograms(async (program) => {
      const objective = bounded(program, 1);
      const { winner, felts } = await searchModel(program, { objective });
      const allowed = [TODAY, ...GRID.map(atStrategy)].filter(
        (variant) => compile(program, variant).gas <= objective.maxGas,
      );
      expect(compile(program, winner).gas).toBeLessThanOrEqual(objective.maxGas);
      expect(felts).toBeLessThanOrEqual(
        Math.min(...allowed.map((one) => feltsOfClass(program, one))),
      );
    }));

  test('as the goal, takes away an attribute that costs gas', async () => {
    const program = { ...HOT, hot: { felts: 40, attribute: 'never' } };
    const { winner } = await searchModel(program, {
      objective: { goal: 'gas', calls: null, maxGas: null },
    });
    expect(compile(program, winner).gas).toBe(compile(HOT, TODAY).gas);
  });
});
