import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inferGaps, nextExhaustive } from '../../../src/core/sweep/exhaustive.ts';
import { nextRefine } from '../../../src/core/sweep/refine.ts';
import { rowOf } from '../../../src/core/report.ts';
import { FIXTURES } from '../../support/fixtures.ts';
import { failed, fc, limitsOf, measured, reportOf, size } from '../../support/rows.ts';

function exhaust(curve) {
  const built = new Map();
  for (let round; (round = nextExhaustive(0, curve.length - 1, [...built.values()])).length > 0;) {
    for (const threshold of round) built.set(threshold, curve[threshold]);
  }
  return {
    built,
    all: [...built.values(), ...inferGaps([...built.values()])].sort(
      (a, b) => a.variant.strategy - b.variant.strategy,
    ),
  };
}

function refine(curve, budget, terms, more) {
  const plan = { min: 0, max: curve.length - 1, budget, calls: null, ...more };
  const built = [];
  for (
    let round = nextRefine(plan, []);
    round.length > 0;
    round = nextRefine(plan, reportOf(built, terms).results)
  ) {
    built.push(...round.map((threshold) => curve[threshold]));
  }
  return built;
}

/** Steps of random length, height and fate. No output comes back after it has changed. */
const stepCurves = fc
  .array(fc.record({ length: fc.integer({ min: 1, max: 30 }), gas: fc.nat(9), fails: fc.nat(9) }), {
    minLength: 1,
    maxLength: 12,
  })
  .map((steps) =>
    steps
      .flatMap((step, index) => Array(step.length).fill({ ...step, output: `o${index}` }))
      .map(({ gas, fails, output }, threshold) =>
        fails === 0 ? failed(threshold) : measured(threshold, gas, 5, { output }),
      ),
  );

const withoutMark = (measurements) =>
  measurements.map((measurement) => ({ ...measurement, inferred: undefined }));

test('an exhaustive search finds what building every threshold finds, and infers no failure', () => {
  fc.assert(
    fc.property(stepCurves, (curve) => {
      const { all, built } = exhaust(curve);
      expect(withoutMark(all)).toEqual(curve);
      expect(
        all.filter(
          ({ variant: { strategy }, inferred, failure }) =>
            !!inferred === built.has(strategy) || (inferred && failure),
        ),
      ).toEqual([]);
    }),
  );
});

test('refine spends its budget on distinct thresholds, and with enough of it finds the true winners', () => {
  fc.assert(
    fc.property(stepCurves, fc.integer({ min: 2, max: 40 }), (curve, budget) => {
      const built = refine(curve, budget);
      expect(new Set(built).size).toBe(built.length);
      expect(built).toHaveLength(Math.min(budget, curve.length));
      expect(reportOf(refine(curve, curve.length + 2)).best).toEqual(reportOf(curve).best);
    }),
    { numRuns: 40 },
  );
});

test('refine finds the edge of a limit', () => {
  const curve = Array.from({ length: 251 }, (_, threshold) =>
    measured(threshold, 1e6 - threshold * 100, 1000 + threshold),
  );
  for (const edge of [37, 137, 201]) {
    const terms = { limits: limitsOf(1000 + edge) };
    expect(reportOf(refine(curve, 25, terms), terms).best.gas).toBe(edge);
  }
});

describe.each(readdirSync(join(FIXTURES, 'curves')).filter((name) => name.endsWith('.csv')))(
  'the measured curve %s',
  (name) => {
    const lines = readFileSync(join(FIXTURES, 'curves', name), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    const curve = lines.map((line) => {
      const [threshold, gas, sierraFelts, casmFelts] = line.split(',').map(Number);
      return measured(threshold, gas, 0, { contracts: [size(casmFelts, { sierraFelts })] });
    });

    test('has both winners found to within 0.1% by refine, at the default budget', () => {
      const [found, truth] = [reportOf(refine(curve, 25)), reportOf(curve)];
      const ratio = (goal, figure) =>
        rowOf(found, found.best[goal])[figure] / rowOf(truth, truth.best[goal])[figure];
      expect(curve).toHaveLength(251);
      expect(ratio('gas', 'gas')).toBeLessThanOrEqual(1.001);
      expect(ratio('size', 'bytecodeL2Gas')).toBeLessThanOrEqual(1.001);
    });
  },
);
