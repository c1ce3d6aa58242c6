import { expect, test } from 'vitest';
import { mergeShards, shardOf } from '../../../src/core/sweep/shards.ts';
import { curves, fc, limitsOf, measured, reportOf } from '../../support/rows.ts';

function shardsOf(curve, total, terms) {
  const { asked, current } = reportOf(curve, terms);
  return Array.from({ length: total }, (_, at) => {
    const shard = { index: at + 1, total };
    const share = [...shardOf(asked, shard), current];
    const rows = curve.filter(({ variant }) => share.includes(variant.strategy));
    const report = reportOf(rows, {
      ...terms,
      asked,
      current,
      shard,
      best: { gas: null, size: null },
      front: [],
      breakEven: [],
    });
    return { file: `${shard.index}.json`, report };
  });
}

test('shares cover every item once', () => {
  fc.assert(
    fc.property(fc.array(fc.nat()), fc.integer({ min: 1, max: 20 }), (items, total) => {
      expect(
        Array.from({ length: total }, (_, at) => shardOf(items, { index: at + 1, total })).flat(),
      ).toEqual(items);
    }),
  );
});

test('merged shards, in any order, are the report of one run', () => {
  fc.assert(
    fc.property(
      curves,
      fc.integer({ min: 1, max: 6 }),
      fc.option(fc.nat(99)),
      (curve, total, calls) => {
        const terms = { limits: limitsOf(16), calls };
        expect(mergeShards(shardsOf(curve, total, terms).reverse())).toEqual(
          reportOf(curve, terms),
        );
      },
    ),
  );
});

test.each([
  ['other sources', (report) => (report.sources = 'x'), /differ in sources/],
  ['another compiler', (report) => (report.toolchain.cairo = '3.0.0'), /differ in toolchain/],
  [
    'other gas at the current setting',
    (report) => (report.results.at(-1).tests[0].gas += 1),
    /at the current setting/,
  ],
  ['a row cut out', (report) => report.results.shift(), /No shard has a row for 1/],
])('a shard with %s is refused', (_, spoil, message) => {
  const shards = shardsOf(
    [0, 1, 2].map((strategy) => measured(strategy, 5, 5)),
    2,
  );
  spoil(shards[1].report);
  expect(() => mergeShards(shards)).toThrow(message);
});
