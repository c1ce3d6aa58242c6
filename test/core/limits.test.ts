import { expect, test } from 'vitest';
import { resolveWeights } from '../../src/core/judge.ts';
import { findBreaches, NETWORK_BYTES, NETWORK_FELTS } from '../../src/core/limits.ts';
import { limitsOf, size } from '../support/rows.ts';

const network = limitsOf(NETWORK_FELTS, NETWORK_BYTES);

test.each([
  ['sierraFelts', 81_920],
  ['casmFelts', 81_920],
  ['sierraBytes', 4_089_446],
  ['casmBytes', 4_089_446],
])('%s may reach %i, and no more', (figure, limit) => {
  expect(findBreaches([size(1, { [figure]: limit })], network, 0)).toEqual([]);
  expect(findBreaches([size(1, { [figure]: limit + 1 })], network, 0)).toEqual([
    { contract: 'pkg::Main', figure, value: limit + 1, limit, excess: 1 },
  ]);
  expect(findBreaches([size(1, { [figure]: limit + 1 })], limitsOf(null), 0)).toEqual([]);
});

test('headroom takes its exact share', () => {
  expect(findBreaches([size(73_729)], network, 10)).toMatchObject([{ limit: 73_728, excess: 1 }]);
  expect(findBreaches([size(1000)], limitsOf(1000), 64.4)).toMatchObject([{ limit: 356 }]);
});

test.each([
  [[['x', 2]], /ambiguous/],
  [[['z', 2]], /No selected test is named "z"/],
  [
    [
      ['a::x', 2],
      ['::a::x', 3],
    ],
    /two weights/,
  ],
  [
    [
      ['a::x', 0],
      ['b::x', 0],
    ],
    /Every test has a weight of 0/,
  ],
])('the weights %j are refused', (pairs, message) => {
  const tests = ['p::a::x', 'p::b::x'].map((name) => ({ name, gas: 1 }));
  expect(() =>
    resolveWeights(
      pairs.map(([test, weight]) => ({ test, weight })),
      tests,
      false,
    ),
  ).toThrow(message);
});
