import { type Call, entryPointPath } from '../calls/calls.ts';
import { among, groupBy, least } from '../lists.ts';
import { percentChange } from '../text.ts';
import type { Baseline } from './baseline.ts';
import { callCauses } from './call-causes.ts';
import {
  type CallPair,
  dearestOf,
  dearestPairs,
  hasCompleted,
  samePairs,
  unchangedTests,
} from './call-pairs.ts';
import type { Cause } from './causes.ts';
import { isCallOf } from './classes.ts';
import { type Precision, storedCalls } from './stored-calls.ts';
import type { Entry } from './verdict.ts';

/** What the calls of the two sides come to. */
export interface CallComparison {
  /** For each entry point that both sides call, the pair that has grown most, or else that has shrunk most. */
  readonly entryPoints: readonly ComparedEntryPoint[];
  readonly added: readonly (Entry & { gas: number })[];
  /** The entry points of a changed class that only the base calls. */
  readonly lost: readonly string[];
  /** The tests that call a deployable contract on either side. Their calls are judged, and not their own gas. */
  readonly calling: ReadonlySet<string>;
  /** The tests of `calling` that make the same calls on both sides, and that call a changed class. */
  readonly guarded: ReadonlySet<string>;
}

export interface ComparedEntryPoint extends CallPair {
  readonly name: string;
  /** A class that the test calls has changed. Otherwise only the test can be the cause of a change. */
  readonly decides: boolean;
  readonly causes: Cause[] | undefined;
}

const growthOf = ({ before, after }: CallPair): number =>
  percentChange(before.mean, after.mean) ?? Number.MAX_VALUE;

function mostTelling(pairs: readonly CallPair[]): CallPair | undefined {
  const grown = pairs.filter((pair) => growthOf(pair) > 0);
  return least(
    grown.length > 0 ? grown : pairs,
    (a, b) => Math.abs(growthOf(b)) - Math.abs(growthOf(a)),
  );
}

/** What these tests spent on both sides. */
function spentBy(tests: readonly string[], base: Baseline, head: Baseline) {
  const [before, after] = [base, head].map(
    (side) => new Map(side.tests.map(({ name, spent }) => [name, spent ?? {}])),
  );
  return new Map(
    tests.map((test) => [test, { before: before?.get(test) ?? {}, after: after?.get(test) ?? {} }]),
  );
}

export interface CallRules {
  readonly precision: Precision;
  readonly changedClasses: readonly string[];
  /** The entry points of `--entry-points`, which may be those of a contract that only the tests have. */
  readonly named: readonly string[];
  /** The head's tests that run an L1 handler, whose work snforge leaves out of the test's figures. */
  readonly withL1Handlers: readonly string[];
  /** The tests that the base has, and could not measure. An entry point that only they call is not new. */
  readonly notInBase: readonly string[];
}

export function compareCalls(
  base: Baseline,
  head: Baseline,
  { precision, changedClasses, named, withL1Handlers, notInBase }: CallRules,
): CallComparison {
  const [ofBase, ofHead] = [storedCalls(base, precision), storedCalls(head, precision)];
  const [isChanged, isNamed] = [isCallOf(changedClasses), among(named)];
  const isDeployable = isCallOf([...base.contracts, ...head.contracts].map(({ path }) => path));
  const isGuarded = (call: Call): boolean =>
    hasCompleted(call) && (isDeployable(call) || isNamed(entryPointPath(call)));
  const testsWith = (is: (call: Call) => boolean): Set<string> =>
    new Set([...ofBase, ...ofHead].filter(is).map(({ test }) => test));
  const affected = testsWith((call) => isChanged(call) || (isGuarded(call) && !isDeployable(call)));
  const decides = ({ after }: CallPair): boolean => affected.has(after.test);

  const same = samePairs(ofBase, ofHead, precision);
  const unchanged = unchangedTests(ofBase, ofHead, same);
  const counted = unchanged.filter(
    (test) => precision === 'traces' && !withL1Handlers.includes(test),
  );
  const causesOf =
    precision === 'traces' ? callCauses(same, spentBy(counted, base, head)) : () => undefined;
  const pairs = [...same, ...dearestPairs(ofBase, ofHead, same)].filter(({ after }) =>
    isGuarded(after),
  );
  const entryPoints = [...groupBy(pairs, ({ after }) => entryPointPath(after))].flatMap(
    ([name, own]) => {
      const deciding = own.filter((pair) => decides(pair) && growthOf(pair) !== 0);
      const pair = mostTelling(deciding.length > 0 ? deciding : own);
      return pair ? { ...pair, name, decides: decides(pair), causes: causesOf(pair) } : [];
    },
  );

  const byEntryPoint = (calls: readonly Call[]) => groupBy(calls.filter(isGuarded), entryPointPath);
  const [before, after] = [byEntryPoint(ofBase), byEntryPoint(ofHead)];
  const isNew = ([name, calls]: [string, Call[]]): boolean =>
    !before.has(name) && !calls.some(({ test }) => notInBase.includes(test));
  const isKept = isCallOf(head.contracts.map(({ path }) => path));
  return {
    entryPoints,
    added: [...after]
      .filter(isNew)
      .map(([name, calls]) => ({ kind: 'entryPoint', name, gas: dearestOf(calls)?.mean ?? 0 })),
    lost: [...before]
      .filter(
        ([name, calls]) =>
          !after.has(name) && calls.some((call) => isChanged(call) && isKept(call)),
      )
      .map(([name]) => name),
    calling: testsWith(isDeployable),
    guarded: new Set(unchanged.filter((test) => affected.has(test))),
  };
}
