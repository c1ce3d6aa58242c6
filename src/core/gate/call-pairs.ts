import { type Call, entryPointPath } from '../calls/calls.ts';
import { among, groupBy, least, unique } from '../lists.ts';
import type { Precision } from './stored-calls.ts';

/** A call of the base, and the call of the head that it is compared with. */
export interface CallPair {
  readonly before: Call;
  readonly after: Call;
  readonly comparedBy: 'place' | 'mean' | 'dearest';
}

/**
 * Numbers each call by its test and by all that came before it: the calls that it is nested in, and
 * the earlier calls at each of those levels. `places` holds the numbers, and serves both sides.
 */
function numbered(calls: readonly Call[], places: Map<string, number>): Map<number, Call> {
  const found = new Map<number, Call>();
  for (const [test, own] of groupBy(calls, ({ test }) => test)) {
    const latest: (number | undefined)[] = [];
    for (const call of own) {
      const depth = call.callers.length;
      const previous =
        latest[depth] ??
        `in ${latest.slice(0, depth).findLast((place) => place !== undefined) ?? test}`;
      const key = `${previous} ${entryPointPath(call)} ${call.outcome}`;
      const place = places.get(key) ?? places.size;
      places.set(key, place);
      latest.length = depth;
      latest.push(place);
      found.set(place, call);
    }
  }
  return found;
}

/** A mean compares only with one over as many calls. */
const byCount = (calls: readonly Call[]): Map<string, Call> =>
  new Map(calls.map((call) => [`${call.test} ${entryPointPath(call)} ${call.calls}`, call]));

function matched<Key>(
  base: Map<Key, Call>,
  head: Map<Key, Call>,
  comparedBy: CallPair['comparedBy'],
): CallPair[] {
  return [...head].flatMap(([key, after]) => {
    const before = base.get(key);
    return before ? { before, after, comparedBy } : [];
  });
}

/** Pairs each call with the same call on the other side, in the order of the head's calls. */
export function samePairs(
  base: readonly Call[],
  head: readonly Call[],
  precision: Precision,
): CallPair[] {
  if (precision !== 'traces') return matched(byCount(base), byCount(head), 'mean');
  const places = new Map<string, number>();
  return matched(numbered(base, places), numbered(head, places), 'place');
}

const pairedIn = (pairs: readonly CallPair[]): ((call: Call) => boolean) =>
  among(pairs.flatMap(({ before, after }) => [before, after]));

export const hasCompleted = ({ outcome }: Call): boolean => outcome === 'completed';

export const dearestOf = (calls: readonly Call[]): Call | undefined =>
  least(calls, (a, b) => b.mean - a.mean);

/**
 * Where an edit of the tests has left an entry point's dearest call without a pair, that call is
 * compared with the dearest one of the head that has none either.
 */
export function dearestPairs(
  base: readonly Call[],
  head: readonly Call[],
  pairs: readonly CallPair[],
): CallPair[] {
  const isPaired = pairedIn(pairs);
  const unpaired = groupBy(
    head.filter((call) => hasCompleted(call) && !isPaired(call)),
    entryPointPath,
  );
  return [...groupBy(base.filter(hasCompleted), entryPointPath)].flatMap(([name, calls]) => {
    // On a tie, the call that has a pair speaks for both.
    const before = dearestOf([...calls.filter(isPaired), ...calls]);
    const after = dearestOf(unpaired.get(name) ?? []);
    return before && after && !isPaired(before)
      ? { before, after, comparedBy: 'dearest' as const }
      : [];
  });
}

/** The tests that make the same sequence of calls on both sides. The calls that those make may differ. */
export function unchangedTests(
  base: readonly Call[],
  head: readonly Call[],
  pairs: readonly CallPair[],
): string[] {
  const isPaired = pairedIn(pairs);
  const isEdited = among(
    [...base, ...head]
      .filter((call) => call.callers.length === 0 && !isPaired(call))
      .map(({ test }) => test),
  );
  return unique(pairs.map(({ after }) => after.test)).filter((test) => !isEdited(test));
}
