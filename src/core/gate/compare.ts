import { unique } from '../lists.ts';
import { FIGURES } from '../measurement.ts';
import { compareText, percentChange } from '../text.ts';
import { acceptedBy } from './accept.ts';
import { type Baseline, type BaselineTest, differences } from './baseline.ts';
import { causesOf } from './causes.ts';
import { changedClassesOf } from './classes.ts';
import {
  type CallComparison,
  type CallRules,
  compareCalls,
  type ComparedEntryPoint,
} from './compare-calls.ts';
import type { Precision } from './stored-calls.ts';
import {
  type Change,
  type Comparison,
  type Entry,
  type GateRules,
  L1_FIGURES,
  type Unmeasured,
} from './verdict.ts';

export type WhyNotMeasured = Pick<Unmeasured, 'reason' | 'cause'>;

/** The base or the head. */
export interface Side {
  /** Only the entries that this run is responsible for. */
  readonly baseline: Baseline;
  /** This side's snforge cannot trace, so the mean gas of an entry point includes the calls that revert. */
  readonly countsReverts: boolean;
  /** Why a test has no gas in `baseline`. Undefined if this side has no such test. */
  readonly whyNotMeasured: (test: string) => WhyNotMeasured | undefined;
}

/** Uses whole numbers, so that growth of exactly the tolerance passes. */
export const exceeds = (before: bigint, after: bigint, percent: number): boolean =>
  (after - before) * 100_000_000n > before * BigInt(Math.round(percent * 1e6));

export const isL1 = ({ figure }: Pick<Change, 'figure'>): boolean =>
  L1_FIGURES.some((l1) => l1 === figure);

/** A key that tells a test from a contract of the same name. */
export const keyOf = ({ kind, name }: Entry): string => `${kind} ${name}`;

type Figures = Partial<
  Record<Change['figure'], number> & Pick<BaselineTest, 'spent' | 'hidesCalls'>
>;

/** An entry that both sides measured. */
interface Pair extends Entry {
  readonly before: Figures;
  readonly after: Figures;
}

const entriesOf = ({ tests, contracts }: Baseline): Map<string, Entry & { figures: Figures }> =>
  new Map(
    [
      ...tests.map((test) => ({
        kind: 'test' as const,
        name: test.name,
        figures: { ...test, storageSlots: test.spent?.storageSlots },
      })),
      ...contracts.map((size) => ({ kind: 'contract' as const, name: size.path, figures: size })),
    ].map((entry) => [keyOf(entry), entry]),
  );

type Matches = Pick<Comparison, 'added' | 'removed' | 'unmeasured'> & { pairs: Pair[] };

function matchTestsAndContracts(base: Side, head: Side): Matches {
  const [ofBase, ofHead] = [entriesOf(base.baseline), entriesOf(head.baseline)];
  const { pairs, added, removed, unmeasured }: Matches = {
    pairs: [],
    added: [],
    removed: [],
    unmeasured: [],
  };
  for (const [key, { kind, name }] of new Map([...ofBase, ...ofHead])) {
    const [before, after] = [ofBase.get(key)?.figures, ofHead.get(key)?.figures];
    if (before && after && kind === 'test' && base.baseline.runner !== head.baseline.runner) {
      const cause = `its gas came from ${base.baseline.runner}, and does not compare with that of ${head.baseline.runner}`;
      unmeasured.push({ kind, name, side: 'current', reason: 'not run', cause });
    } else if (before && after) {
      pairs.push({ kind, name, before, after });
    } else {
      const why = kind === 'test' ? (before ? head : base).whyNotMeasured(name) : undefined;
      if (why) unmeasured.push({ kind, name, side: before ? 'current' : 'base', ...why });
      else (before ? removed : added).push({ kind, name });
    }
  }
  return { pairs, added, removed, unmeasured };
}

/** The two sides' calls compare only in a form that both have, and that both have counted alike. */
function precisionOf(base: Side, head: Side): Precision {
  // A side that has no tests makes no calls, in whatever form.
  const tested = [base, head].filter(({ baseline }) => baseline.tests.length > 0);
  if (tested.every(({ baseline }) => baseline.traces)) return 'traces';
  const haveMeans = tested.every(({ baseline }) => baseline.entryPoints);
  return haveMeans && unique(tested.map(({ countsReverts }) => countsReverts)).length === 1
    ? 'means'
    : 'none';
}

/** Whether a figure of a test or a contract is one that the verdict rests on. */
function isDeciding(
  { kind, name, before, after }: Pair,
  figure: Change['figure'],
  calls: CallComparison,
  mayShipOtherCode: boolean,
): boolean {
  if (kind === 'contract') return true;
  if (figure === 'storageSlots') return calls.guarded.has(name);
  // snforge gives L1 gas only for a whole test.
  if (calls.calling.has(name)) return isL1({ figure }) && mayShipOtherCode;
  return mayShipOtherCode || !(before.hidesCalls ?? after.hidesCalls);
}

type Difference = Omit<Change, 'change' | 'percent' | 'fails'> & { decides: boolean };

function judged(
  difference: Difference,
  rules: GateRules,
  isAccepted: (name: string) => boolean,
): Change {
  const { kind, name, before, after } = difference;
  const allowed = kind === 'contract' ? rules.tolerance.size : rules.tolerance.gas;
  const decides = (difference.decides || rules.strict) && (rules.l1Gas || !isL1(difference));
  const isTooMuch = rules.strict || exceeds(BigInt(before), BigInt(after), allowed);
  return {
    ...difference,
    change: after - before,
    percent: percentChange(before, after),
    decides,
    fails: decides && isTooMuch && !isAccepted(name),
  };
}

function differencesOfEntry(
  pair: Pair,
  calls: CallComparison,
  mayShipOtherCode: boolean,
): Difference[] {
  const { kind, name } = pair;
  return (['gas', 'storageSlots', ...L1_FIGURES, ...FIGURES] as const).flatMap((figure) => {
    const [before, after] = [pair.before[figure], pair.after[figure]];
    if (before === undefined || after === undefined || before === after) return [];
    const decides = isDeciding(pair, figure, calls, mayShipOtherCode);
    // Elsewhere, new storage slots are among the causes of the test's gas.
    if (figure === 'storageSlots' && !decides) return [];
    const causes = figure === 'gas' && {
      causes: causesOf(after - before, pair.before.spent, pair.after.spent),
    };
    return { kind, name, figure, before, after, decides, ...causes };
  });
}

const differenceOfCall = ({
  name,
  before,
  after,
  comparedBy,
  decides,
  causes,
}: ComparedEntryPoint): Difference => ({
  kind: 'entryPoint',
  name,
  figure: 'gas',
  before: before.mean,
  after: after.mean,
  test: after.test,
  comparedBy,
  decides,
  causes,
});

/** The entry points that have gas on one side only, and need it on both. */
function unmeasuredEntryPoints(
  { lost }: CallComparison,
  { precision, named }: CallRules,
): Unmeasured[] {
  const entry = { kind: 'entryPoint', reason: 'not run' } as const;
  return [
    ...lost.map((name) => ({
      ...entry,
      name,
      side: 'current' as const,
      cause: 'no test that counts completes a call of it any more, and its class has changed',
    })),
    ...(precision === 'none' ? named : []).map((name) => ({
      ...entry,
      name,
      side: 'base' as const,
      cause: 'it has no gas by entry point that compares',
    })),
  ];
}

export function compare(
  base: Side,
  head: Side,
  { tolerance, strict, l1Gas, accepted }: GateRules,
  { named = [], withL1Handlers = [] }: Partial<Pick<CallRules, 'named' | 'withL1Handlers'>> = {},
): Comparison {
  const rules = { tolerance, strict, l1Gas, accepted };
  const changedClasses = changedClassesOf(base.baseline, head.baseline);
  const entries = matchTestsAndContracts(base, head);
  const notInBase = entries.unmeasured
    .filter(({ side }) => side === 'base')
    .map(({ name }) => name);
  const callRules = {
    precision: precisionOf(base, head),
    changedClasses,
    named,
    withL1Handlers,
    notInBase,
  };
  const calls = compareCalls(base.baseline, head.baseline, callRules);
  const isAccepted = acceptedBy(rules);
  // A library has no class that would tell whether its code has changed.
  const mayShipOtherCode = changedClasses.length > 0 || head.baseline.contracts.length === 0;
  const changes = [
    ...calls.entryPoints
      .filter(({ before, after }) => before.mean !== after.mean)
      .map(differenceOfCall),
    ...entries.pairs.flatMap((pair) => differencesOfEntry(pair, calls, mayShipOtherCode)),
  ].map((difference) => judged(difference, rules, isAccepted));
  const size = ({ percent }: Change): number => Math.abs(percent ?? Number.MAX_VALUE);
  return {
    ...rules,
    compared: entries.pairs.length,
    comparedTests: entries.pairs.filter(({ kind }) => kind === 'test').length,
    entryPoints: { compared: calls.entryPoints.length, named: [...named] },
    changedClasses,
    runner: entries.pairs.some(({ kind }) => kind === 'test') ? head.baseline.runner : null,
    differences: differences(base.baseline, head.baseline),
    changes: changes.sort((a, b) => size(b) - size(a) || compareText(a.name, b.name)),
    added: [...entries.added, ...calls.added],
    removed: entries.removed,
    unmeasured: [...unmeasuredEntryPoints(calls, callRules), ...entries.unmeasured],
  };
}
