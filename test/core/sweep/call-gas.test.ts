import { expect, test } from 'vitest';
import { rank } from '../../../src/core/sweep/ranking.ts';
import { exemptCrossings } from '../../../src/core/sweep/exempt-crossings.ts';
import { reportMarkdown } from '../../../src/render/sweep/formats.ts';
import { curves, fc, limitsOf, measured, reportOf, size } from '../../support/rows.ts';

const TRANSFER = [{ contract: 'pkg::Main', entryPoint: 'transfer', weight: 1 }];

/** A report whose rows have these figures: strategy, test gas, call gas and CASM felts. */
function reportWith(figures, basis) {
  const report = reportOf(
    figures.map(([strategy, gas, , felts]) => measured(strategy, gas, felts)),
  );
  const results = report.results.map((row, index) => ({ ...row, callGas: figures[index][2] }));
  return {
    ...report,
    results,
    basis,
    entryPoints: TRANSFER,
    ...rank(results, { ...report, basis }),
  };
}

const FIGURES = [
  [50, 9000, 1100, 100],
  [200, 8000, 1000, 101],
  [1000, 7000, 1050, 102],
  ['default', 8500, 1020, 103],
];

test("call gas ranks exactly as the same figures would as the tests' gas", () => {
  fc.assert(
    fc.property(curves, fc.nat(50), (curve, calls) => {
      const { results, runner } = reportOf(curve);
      const swapped = results.map((row) => ({ ...row, gas: row.gas && 1, callGas: row.gas }));
      expect(rank(swapped, { basis: 'entryPoints', calls, runner })).toEqual(
        rank(results, { basis: 'tests', calls, runner }),
      );
    }),
  );
});

test("a table's columns keep their place and meaning, whichever gas ranks", () => {
  const [byCalls, byTests] = ['entryPoints', 'tests'].map((basis) =>
    reportMarkdown(reportWith(FIGURES, basis)).match(/^\| (Strategy|200) (\|[^|]*){4}/gm),
  );
  expect(byCalls).toEqual([
    '| Strategy | Call gas | Change | Test gas | Change ',
    '| 200 | 1,000 | -1.96% | 8,000 | -5.88% ',
  ]);
  expect(byTests).toEqual(byCalls);
});

test('a break-even counts the calls of --entry-points', () => {
  // One felt costs 40,960 to declare, and saves 100 in each call.
  expect(reportMarkdown(reportWith(FIGURES, 'entryPoints'))).toContain(
    '50 up to 409 transfer calls',
  );
});

test.each([
  [90, 110, 1],
  [90, 100, 0],
  [105, 110, 0],
])(
  'an exempt class of %i felts today and %i at the winner gets %i warning',
  (today, then, count) => {
    const world = (felts) => ({
      otherContracts: [size(felts, { path: 'pkg::World', exempt: true })],
    });
    const rows = [measured(500, 1, 1, world(then)), measured('default', 2, 2, world(today))];
    expect(exemptCrossings(reportOf(rows, { limits: limitsOf(100) }))).toHaveLength(count);
  },
);
