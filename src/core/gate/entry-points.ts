import { entryPointPath } from '../calls/calls.ts';
import { among, groupBy, sum } from '../lists.ts';
import type { BaselineCalls } from './baseline.ts';

const meanOf = (rows: readonly BaselineCalls[]): number =>
  Math.round(
    sum(rows.map(({ mean, calls }) => mean * calls)) / sum(rows.map(({ calls }) => calls)),
  );

/** The rows of the tests that `others` has too. If there are none, as after a rename, all rows. */
function sharedWith(others: readonly BaselineCalls[], rows: readonly BaselineCalls[]) {
  const isShared = among(others.map(({ test }) => test));
  const shared = rows.filter(({ test }) => isShared(test));
  return shared.length > 0 ? shared : rows;
}

/**
 * The mean gas of each entry point that both sides call. Only the tests that call it on both sides
 * count, so that adding or deleting a test does not move a mean.
 */
export function entryPointMeans(
  base: readonly BaselineCalls[],
  head: readonly BaselineCalls[],
): { name: string; before: number; after: number }[] {
  const ofBase = groupBy(base, entryPointPath);
  return [...groupBy(head, entryPointPath)].flatMap(([name, now]) => {
    const old = ofBase.get(name);
    return old
      ? { name, before: meanOf(sharedWith(now, old)), after: meanOf(sharedWith(old, now)) }
      : [];
  });
}
