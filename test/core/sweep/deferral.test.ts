import { expect, test } from 'vitest';
import { shouldDeferOthers } from '../../../src/core/sweep/deferral.ts';

const contract = (casmFelts) => ({
  path: 'a::A',
  sierraFelts: 0,
  casmFelts,
  sierraBytes: 0,
  casmBytes: 0,
});
const thresholds = (length) => Array.from({ length }, (_, index) => index);
const limitOf = (casmFelts) => ({
  sierraFelts: null,
  casmFelts,
  sierraBytes: null,
  casmBytes: null,
});
const OPTIONS = {
  limits: limitOf(300),
  headroom: 0,
  shard: null,
  search: 'grid',
  budget: 25,
  strategies: thresholds(10),
};

test.each([
  ['a third of the limit, and builds enough', {}, true],
  ['no limit', { limits: limitOf(null) }, true],
  ['over a third of the limit', { limits: limitOf(299) }, false],
  ['over a third of what headroom leaves', { headroom: 1 }, false],
  ['too few builds to pay for those made twice', { strategies: thresholds(9) }, false],
  ["refine's budget", { search: 'refine', strategies: [0, 250] }, true],
  ['a shard', { shard: { index: 1, total: 2 } }, false],
])('an untuned contract as large as the tuned one, with %s', (_, change, expected) => {
  expect(shouldDeferOthers([contract(100)], [contract(100)], { ...OPTIONS, ...change })).toBe(
    expected,
  );
});
