import { type Figure, FIGURES, type LeftOut } from '../measurement.ts';
import type { Runner } from '../report.ts';
import { compareText, percentChange } from '../text.ts';
import { type Baseline, type Difference, differences } from './baseline.ts';

export interface GateRules {
  /** Percent of growth that passes. */
  readonly tolerance: { readonly gas: number; readonly size: number };
  readonly strict: boolean;
  /** L1 gas and L1 data gas count like L2 gas. Else their changes are only shown. */
  readonly l1Gas: boolean;
  /** Names of entries that never fail, or `all`. */
  readonly accepted: readonly string[];
}

export interface Entry {
  kind: 'test' | 'contract';
  name: string;
}

const L1_FIGURES = ['l1Gas', 'l1DataGas'] as const;

export interface Change extends Entry {
  figure: Figure | 'gas' | (typeof L1_FIGURES)[number];
  before: number;
  after: number;
  change: number;
  /** Null for growth from zero. */
  percent: number | null;
  fails: boolean;
}

export interface WhyNotMeasured {
  reason: LeftOut['kind'] | 'ignored' | 'not run';
  cause: string;
}

/** A test that exists on both sides, and has gas on one alone. */
export interface Unmeasured extends Entry, WhyNotMeasured {
  /** The side that has no gas for the test. The released name of the head is `current`. */
  side: 'base' | 'current';
}

export interface Side {
  /** Only the entries that this run answers for. */
  readonly baseline: Baseline;
  /** Why the baseline lacks a test. Undefined if this side has no such test. */
  readonly whyNotMeasured: (test: string) => WhyNotMeasured | undefined;
}

export interface Comparison extends GateRules {
  compared: number;
  /** Whose gas was compared; null if none was. */
  runner: Runner | null;
  differences: Difference[];
  changes: Change[];
  added: Entry[];
  removed: Entry[];
  unmeasured: Unmeasured[];
}

export const acceptsAll = ({ accepted }: Pick<GateRules, 'accepted'>): boolean =>
  accepted.includes('all');

export const isAccepted = (rules: Pick<GateRules, 'accepted'>, { name }: Entry): boolean =>
  acceptsAll(rules) || rules.accepted.some((word) => `::${name}`.endsWith(`::${word}`));

/** In whole numbers, so that growth of exactly the tolerance passes. */
export const exceeds = (before: bigint, after: bigint, percent: number): boolean =>
  (after - before) * 100_000_000n > before * BigInt(Math.round(percent * 1e6));

type Figures = Entry & { figures: Partial<Record<Change['figure'], number | undefined>> };

const entriesOf = ({ tests, contracts }: Baseline): Map<string, Figures> =>
  new Map(
    [
      ...tests.map((test): Figures => ({ kind: 'test', name: test.name, figures: test })),
      ...contracts.map((size): Figures => ({ kind: 'contract', name: size.path, figures: size })),
    ].map((entry) => [`${entry.kind} ${entry.name}`, entry]),
  );

function changesOf(inBase: Figures, inHead: Figures, rules: GateRules): Change[] {
  const allowed = inHead.kind === 'test' ? rules.tolerance.gas : rules.tolerance.size;
  return (['gas', ...L1_FIGURES, ...FIGURES] as const).flatMap((figure) => {
    const [before, after] = [inBase.figures[figure], inHead.figures[figure]];
    if (before === undefined || after === undefined || before === after) return [];
    const counts =
      (rules.l1Gas || !L1_FIGURES.some((l1) => l1 === figure)) && !isAccepted(rules, inHead);
    return {
      kind: inHead.kind,
      name: inHead.name,
      figure,
      before,
      after,
      change: after - before,
      percent: percentChange(before, after),
      fails: counts && (rules.strict || exceeds(BigInt(before), BigInt(after), allowed)),
    };
  });
}

export function compare(
  base: Side,
  head: Side,
  { tolerance, strict, l1Gas, accepted }: GateRules,
): Comparison {
  const rules = { tolerance, strict, l1Gas, accepted };
  const [baseEntries, headEntries] = [entriesOf(base.baseline), entriesOf(head.baseline)];
  const [added, removed, unmeasured, changes]: [Entry[], Entry[], Unmeasured[], Change[]] = [
    [],
    [],
    [],
    [],
  ];
  const compared: Entry[] = [];

  for (const [key, { kind, name }] of new Map([...baseEntries, ...headEntries])) {
    const [inBase, inHead] = [baseEntries.get(key), headEntries.get(key)];
    if (inBase && inHead && kind === 'test' && base.baseline.runner !== head.baseline.runner) {
      const cause = `its gas came from ${base.baseline.runner}, and does not compare with that of ${head.baseline.runner}`;
      unmeasured.push({ kind, name, side: 'current', reason: 'not run', cause });
    } else if (inBase && inHead) {
      compared.push(inHead);
      changes.push(...changesOf(inBase, inHead, rules));
    } else {
      const why = kind === 'test' ? (inBase ? head : base).whyNotMeasured(name) : undefined;
      if (why) unmeasured.push({ kind, name, side: inBase ? 'current' : 'base', ...why });
      else (inBase ? removed : added).push({ kind, name });
    }
  }

  const size = ({ percent }: Change): number => Math.abs(percent ?? Number.MAX_VALUE);
  return {
    ...rules,
    compared: compared.length,
    runner: compared.some(({ kind }) => kind === 'test') ? head.baseline.runner : null,
    differences: differences(base.baseline, head.baseline),
    changes: changes.sort((a, b) => size(b) - size(a) || compareText(a.name, b.name)),
    added,
    removed,
    unmeasured,
  };
}
