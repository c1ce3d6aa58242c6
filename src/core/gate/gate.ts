import type { FunctionChange } from '../explain/differences.ts';
import type { Breach } from '../limits.ts';
import { type Figure, FIGURES, type LeftOut } from '../measurement.ts';
import { type Report, rowOf, type Runner } from '../report.ts';
import type { Strategy } from '../strategy.ts';
import { costOf } from '../sweep/ranking.ts';
import { compareText, percentChange } from '../text.ts';
import { type Baseline, type Difference, differences } from './baseline.ts';

export interface GateRules {
  /** Percent of growth that passes. */
  readonly tolerance: { readonly gas: number; readonly size: number };
  readonly strict: boolean;
}

export interface Entry {
  kind: 'test' | 'contract';
  name: string;
}

export interface Change extends Entry {
  figure: Figure | 'gas';
  before: number;
  after: number;
  change: number;
  /** Null for growth from zero. */
  percent: number | null;
  fails: boolean;
}

export interface Gap {
  goal: 'gas' | 'lifetime';
  current: Strategy;
  best: Strategy;
  percent: number;
  allowed: number;
  fails: boolean;
}

/** The functions by which a class has grown since a git revision. */
export interface Growth {
  contract: string;
  functions: FunctionChange[];
}

interface Comparison extends GateRules {
  compared: number;
  /** Whose gas was compared; null if none was. */
  runner: Runner | null;
  differences: Difference[];
  changes: Change[];
  added: Entry[];
  removed: Entry[];
}

export interface Gate extends Comparison {
  format: 1;
  passed: boolean;
  breaches: Breach[];
  /** The command that frees the contracts of `breaches` from the limits. */
  exempt: string | null;
  leftOut: LeftOut[];
  grown: Growth[];
  /** With the command that closes it. */
  gap: (Gap & { apply: string }) | null;
  /** The command that writes these figures to the baseline; null when it would change nothing. */
  accept: string | null;
}

type Figures = Entry & { figures: Partial<Record<Change['figure'], number>> };

/** The gas of one runner is never compared with the other's. */
const entriesOf = ({ tests, contracts, runner }: Baseline): Map<string, Figures> =>
  new Map(
    [
      ...tests.map(({ name, gas }): Figures => ({ kind: 'test', name, figures: { gas } })),
      ...contracts.map((size): Figures => ({ kind: 'contract', name: size.path, figures: size })),
    ].map((entry) => [`${entry.kind === 'test' ? runner : entry.kind} ${entry.name}`, entry]),
  );

/** In whole numbers, so that growth of exactly the tolerance passes. */
const exceeds = (before: bigint, after: bigint, percent: number): boolean =>
  (after - before) * 100_000_000n > before * BigInt(Math.round(percent * 1e6));

function changesOf(old: Figures, now: Figures, { tolerance, strict }: GateRules): Change[] {
  return (['gas', ...FIGURES] as const).flatMap((figure) => {
    const [before, after] = [old.figures[figure], now.figures[figure]];
    if (before === undefined || after === undefined || before === after) return [];
    const allowed = figure === 'gas' ? tolerance.gas : tolerance.size;
    return {
      kind: now.kind,
      name: now.name,
      figure,
      before,
      after,
      change: after - before,
      percent: percentChange(before, after),
      fails: strict || exceeds(BigInt(before), BigInt(after), allowed),
    };
  });
}

/** `baseline` holds only the entries that this run was to measure. */
export function compare(baseline: Baseline, measured: Baseline, rules: GateRules): Comparison {
  const [before, after] = [entriesOf(baseline), entriesOf(measured)];
  const onlyIn = (these: Map<string, Figures>, those: Map<string, Figures>): Entry[] =>
    [...these].filter(([key]) => !those.has(key)).map(([, { kind, name }]) => ({ kind, name }));
  const size = ({ percent }: Change): number => Math.abs(percent ?? Number.MAX_VALUE);
  const added = onlyIn(after, before);
  return {
    tolerance: rules.tolerance,
    strict: rules.strict,
    compared: after.size - added.length,
    runner: [...after].some(([key, { kind }]) => kind === 'test' && before.has(key))
      ? measured.runner
      : null,
    differences: differences(baseline, measured),
    changes: [...after]
      .flatMap(([key, now]) => changesOf(before.get(key) ?? now, now, rules))
      .sort((a, b) => size(b) - size(a) || compareText(a.name, b.name)),
    added,
    removed: onlyIn(before, after),
  };
}

/** How far the current setting's cost lies above the best that fits, if the sweep found one. */
export function findGap(report: Report, allowed: number): Gap | null {
  const goal = report.calls === null || report.runner === 'cairo-test' ? 'gas' : 'lifetime';
  const [current, best] = [rowOf(report, report.current), rowOf(report, report.best[goal])];
  if (!current || !best) return null;
  const [cost, least] = [costOf(current, goal, report.calls), costOf(best, goal, report.calls)];
  return {
    goal,
    current: current.strategy,
    best: best.strategy,
    percent: percentChange(Number(least), Number(cost)) ?? 100,
    allowed,
    fails: exceeds(least, cost, allowed),
  };
}

export function conclude(
  comparison: Comparison,
  findings: Omit<Gate, keyof Comparison | 'format' | 'passed'>,
): Gate {
  const { breaches, gap, accept } = findings;
  const { compared, changes, added, removed, strict } = comparison;
  const passed =
    compared > 0 &&
    !changes.some((change) => change.fails) &&
    !(strict && added.length > 0) &&
    removed.length === 0 &&
    breaches.length === 0 &&
    !gap?.fails;
  const stale = changes.length + added.length + removed.length > 0;
  return { format: 1, passed, ...comparison, ...findings, accept: stale ? accept : null };
}
