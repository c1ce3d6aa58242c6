// snforge counts syscalls and events for a whole test, and gas for each call. So a change in a test's
// counts is put down to a call only if every other changed call of that test is explained already.
import { entryPointPath } from '../calls/calls.ts';
import { groupBy, sum, unique } from '../lists.ts';
import type { CallPair } from './call-pairs.ts';
import { type Cause, causesOf, type Spent } from './causes.ts';

/** The change in the calls of each syscall, in `events` and in `eventGas`. */
type Counts = Readonly<Record<string, number>>;

/** No syscall and no felt of an event costs less, so a smaller change is one of code alone. */
const CHEAPEST_EFFECT = 5_120;

function combined(parts: readonly (readonly [counts: Counts, times: number])[]): Counts {
  const totals: Record<string, number> = {};
  for (const [counts, times] of parts)
    for (const [name, count] of Object.entries(counts))
      totals[name] = (totals[name] ?? 0) + count * times;
  return Object.fromEntries(Object.entries(totals).filter(([, count]) => count !== 0));
}

const countsOf = ({ syscalls, events = 0, eventGas = 0 }: Spent): Counts => ({
  ...syscalls,
  events,
  eventGas,
});

/** What a call has changed by, without the calls that it makes. Equal changes of one entry point have one `key`. */
interface OwnChange {
  readonly key: string;
  readonly gas: number;
}

const changeOf = ({ before, after }: CallPair): number => after.mean - before.mean;

/** For each of one test's pairs, its own change and those of all the calls below it. */
function changesBelow(pairs: readonly CallPair[]): Map<CallPair, OwnChange[]> {
  const below = new Map<CallPair, OwnChange[]>();
  const waiting: CallPair[] = [];
  for (const pair of pairs.toReversed()) {
    const isNested = ({ after }: CallPair): boolean =>
      after.callers.length > pair.after.callers.length;
    const callees = waiting.splice(waiting.findLastIndex((other) => !isNested(other)) + 1);
    const gas = changeOf(pair) - sum(callees.map(changeOf));
    const own = gas === 0 ? [] : [{ key: `${entryPointPath(pair.after)} ${gas}`, gas }];
    below.set(pair, [...own, ...callees.flatMap((callee) => below.get(callee) ?? [])]);
    waiting.push(pair);
  }
  return below;
}

interface ChangedTest {
  readonly changes: readonly OwnChange[];
  readonly counts: Counts;
}

/** What one test shows about the changes that are not `known` yet. */
function deduce(
  { changes, counts }: ChangedTest,
  known: ReadonlyMap<string, Counts>,
): [string, Counts][] {
  const open = changes.filter(({ key }) => !known.has(key));
  const rest = combined([
    [counts, 1],
    ...changes.map(({ key }) => [known.get(key) ?? {}, -1] as const),
  ]);
  const keys = unique(open.map(({ key }) => key));
  // A rise and a fall could hide each other's syscalls.
  if (Object.keys(rest).length === 0 && unique(open.map(({ gas }) => Math.sign(gas))).length === 1)
    return keys.map((key) => [key, {}]);
  const each = Object.fromEntries(
    Object.entries(rest).map(([name, count]) => [name, count / open.length]),
  );
  return keys.length === 1 && Object.values(each).every(Number.isInteger)
    ? keys.map((key) => [key, each])
    : [];
}

function deduceAll(tests: readonly ChangedTest[]): Map<string, Counts> {
  const small = tests
    .flatMap(({ changes }) => changes)
    .filter(({ gas }) => Math.abs(gas) < CHEAPEST_EFFECT);
  const known = new Map<string, Counts>(small.map(({ key }) => [key, {}]));
  for (let size = -1; size < known.size;) {
    size = known.size;
    for (const test of tests)
      for (const [key, counts] of deduce(test, known)) known.set(key, counts);
  }
  return known;
}

/**
 * Gives the function that says what a call's change in gas was spent on, as far as the tests show it.
 * `spent` has both sides of each test that makes the same calls on both.
 */
export function callCauses(
  pairs: readonly CallPair[],
  spent: ReadonlyMap<string, { before: Spent; after: Spent }>,
): (pair: CallPair) => Cause[] | undefined {
  const byTest = [...groupBy(pairs, ({ after }) => after.test)].map(([test, own]) => ({
    test,
    own,
    below: changesBelow(own),
  }));
  const known = deduceAll(
    byTest.flatMap(({ test, own, below }) => {
      const sides = spent.get(test);
      if (!sides?.before.syscalls || !sides.after.syscalls) return [];
      const outermost = own.filter(({ after }) => after.callers.length === 0);
      const changes = outermost.flatMap((pair) => below.get(pair) ?? []);
      return {
        changes,
        counts: combined([
          [countsOf(sides.after), 1],
          [countsOf(sides.before), -1],
        ]),
      };
    }),
  );
  const below = new Map(byTest.flatMap((test) => [...test.below]));

  return (pair) => {
    const changes = below.get(pair);
    if (!changes?.every(({ key }) => known.has(key))) return undefined;
    const {
      events = 0,
      eventGas = 0,
      ...syscalls
    } = combined(changes.map(({ key }) => [known.get(key) ?? {}, 1]));
    const nothing = { executionGas: 0, eventGas: 0, events: 0, syscalls: {} };
    return causesOf(changeOf(pair), nothing, {
      executionGas: changeOf(pair) - eventGas,
      eventGas,
      events,
      syscalls,
    });
  };
}
