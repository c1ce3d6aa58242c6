import { expect, test } from 'vitest';
import { winningEdge, testEffects } from '../../../src/core/sweep/findings.ts';
import { curves, fc, limitsOf, measured, reportOf } from '../../support/rows.ts';

const order = (strategy) =>
  typeof strategy === 'number' ? strategy : strategy === 'default' ? 1e6 : 2e6;
const fitting = (report) => report.results.filter(({ status }) => status === 'ok');

/** The row whose list of keys comes first. */
function bruteForce(rows, keys) {
  const before = (a, b) =>
    keys(a)
      .map((key, index) => key - keys(b)[index])
      .find(Boolean) < 0;
  return rows.find((row) => !rows.some((other) => before(other, row)))?.strategy ?? null;
}
const cheapestAt = (rows, calls) =>
  bruteForce(rows, (row) => [row.bytecodeL2Gas + calls * row.gas, row.gas, order(row.strategy)]);

test('the winners are those of a brute-force search, ties included', () => {
  fc.assert(
    fc.property(curves, fc.nat(50), (curve, calls) => {
      const report = reportOf(curve, { limits: limitsOf(16), calls });
      const rows = fitting(report);
      expect(report.best).toEqual({
        gas: bruteForce(rows, (row) => [row.gas, row.bytecodeL2Gas, order(row.strategy)]),
        size: bruteForce(rows, (row) => [row.bytecodeL2Gas, row.gas, order(row.strategy)]),
        lifetime: cheapestAt(rows, calls),
      });
    }),
  );
});

test('the front is the rows that none beats', () => {
  const beats = (a, b) =>
    a.gas <= b.gas &&
    a.bytecodeL2Gas <= b.bytecodeL2Gas &&
    a.gas + a.bytecodeL2Gas < b.gas + b.bytecodeL2Gas;
  fc.assert(
    fc.property(curves, (curve) => {
      const report = reportOf(curve, { limits: limitsOf(16) });
      const unbeaten = fitting(report).filter(
        (row, _, rows) => !rows.some((other) => beats(other, row)),
      );
      expect(report.front).toEqual(unbeaten.map(({ strategy }) => strategy));
    }),
  );
});

test('at every number of calls, one break-even range holds, and names the cheapest', () => {
  fc.assert(
    fc.property(curves, (curve) => {
      const report = reportOf(curve);
      const counts = Array.from({ length: 200 }, (_, calls) => calls);
      const named = (calls) =>
        report.breakEven.filter(
          ({ fromCalls, toCalls }) => fromCalls <= calls && calls <= (toCalls ?? Infinity),
        );
      expect(
        counts.map((calls) =>
          named(calls)
            .map(({ strategy }) => strategy)
            .join(),
        ),
      ).toEqual(counts.map((calls) => String(cheapestAt(fitting(report), calls) ?? '')));
    }),
    { numRuns: 60 },
  );
});

test('a winner on the upper edge is noticed, also through a tie, but not on a flat curve', () => {
  const edge = (...gas) =>
    winningEdge(reportOf(gas.map((value, index) => measured(index * 10, value, 5))));
  expect([edge(9, 8, 7), edge(9, 7, 7), edge(9, 7, 8), edge(7, 7, 7)]).toEqual([
    20,
    20,
    undefined,
    undefined,
  ]);
});

test('a better total does not hide a worse test', () => {
  const tests = (cold, hot) => ({
    tests: [
      { name: 'cold', gas: cold },
      { name: 'hot', gas: hot },
    ],
  });
  const report = reportOf([
    measured(5, 0, 1, tests(500, 110)),
    measured('default', 0, 1, tests(1000, 100)),
  ]);
  expect(testEffects(report, [report.best.gas])).toEqual([
    { name: 'hot', before: 100, after: [110] },
    { name: 'cold', before: 1000, after: [500] },
  ]);
});
