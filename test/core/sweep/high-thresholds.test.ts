import { expect, test } from 'vitest';
import { range } from '../../../src/core/lists.ts';
import { nextHighThresholds } from '../../../src/core/sweep/high-thresholds.ts';
import { failed, limitsOf, measured, reportOf } from '../../support/rows.ts';

/** The thresholds above 250 that are built, for a class whose felts follow `feltsAt`. */
function tried(feltsAt, limit = 81_920) {
  const at = (threshold) =>
    feltsAt(threshold) ? measured(threshold, 9, feltsAt(threshold)) : failed(threshold);
  const built = range(0, 250, 25).map(at);
  const rows = () => reportOf(built, { limits: limitsOf(limit) }).results;
  for (
    let round;
    (round = nextHighThresholds(rows(), ['size', 'gas'], { basis: 'tests', calls: null })).length >
    0;
  )
    built.push(...round.map(at));
  return rows()
    .map(({ strategy }) => strategy)
    .filter((threshold) => threshold > 250);
}

test.each([
  ['a small class that does not change', () => 700, undefined, [500, 1000]],
  ['a larger one, which may yet change', () => 5000, undefined, [500, 1000, 2000]],
  [
    'one that grows until 3000',
    (at) => 5000 + Math.min(at, 3000),
    undefined,
    [500, 1000, 2000, 4000, 8000],
  ],
  ['one that grows past its limit', (at) => 5000 + at, 6500, [500, 1000, 2000]],
  ['one that stops compiling', (at) => at < 900 && 5000 + at, undefined, [500, 1000]],
  [
    'one that shrinks at 600',
    (at) => (at < 600 ? 5000 : 3000),
    undefined,
    [500, 625, 750, 1000, 2000],
  ],
  [
    'one that fits only far up',
    (at) => (at < 900 ? 5000 + at : 3000),
    4000,
    [500, 750, 1000, 2000],
  ],
])('%s', (_, feltsAt, limit, expected) => {
  expect(tried(feltsAt, limit)).toEqual(expected);
});
