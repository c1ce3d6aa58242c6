import { expect, test } from 'vitest';
import { resolveWeights } from '../../src/core/sweep/rows.ts';
import {
  findBreaches,
  NETWORK_BYTES,
  NETWORK_DECLARE_GAS,
  NETWORK_FELTS,
} from '../../src/core/limits.ts';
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

test('a class whose declaration would not fit in a block is over a limit, unless it is exempt', () => {
  const limits = { ...network, declareGas: NETWORK_DECLARE_GAS };
  const large = (abiCharacters, more) =>
    size(80_000, { sierraFelts: 61_000, abiCharacters, ...more });
  expect(findBreaches([large(19_250)], limits, 0)).toEqual([]);
  expect(findBreaches([large(19_251)], limits, 0)).toEqual([
    {
      contract: 'pkg::Main',
      figure: 'declareGas',
      value: 5_800_001_280,
      limit: 5_800_000_000,
      excess: 1280,
    },
  ]);
  expect(findBreaches([large(19_251, { exempt: true })], limits, 0)).toEqual([]);
});
