import { expect, test } from 'vitest';
import { compare } from '../../../src/core/gate/compare.ts';
import { fc } from '../../support/rows.ts';

const baselineOf = (gas) => ({
  toolchain: {},
  features: [],
  contracts: [],
  tests: gas.map((value, index) => ({ name: `t${index}`, gas: value })),
});
const changes = (before, after, gas = 0) =>
  compare(
    { baseline: baselineOf(before) },
    { baseline: baselineOf(after) },
    { tolerance: { gas, size: 0 }, strict: false, accepted: [] },
  ).changes;

test('growth of exactly the tolerance passes, and one more fails', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 1e8 }),
      fc.integer({ min: 1, max: 9999 }),
      (units, hundredths) => {
        const [before, edge] = [units * 10_000, units * (10_000 + hundredths)];
        expect(
          changes([before, before], [edge + 1, edge], hundredths / 100).map(({ fails }) => fails),
        ).toEqual([true, false]);
      },
    ),
  );
});

test('changes come largest first, with growth from zero at the top', () => {
  expect(
    changes([100, 100, 0, 0, 100], [101, 50, 3, 0, 120]).map(({ name, percent }) => [
      name,
      percent,
    ]),
  ).toEqual([
    ['t2', null],
    ['t1', -50],
    ['t4', 20],
    ['t0', 1],
  ]);
});
