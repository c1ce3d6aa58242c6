import type { FunctionChange } from '../explain/differences.ts';
import type { Breach } from '../limits.ts';
import { unique } from '../lists.ts';
import type { LeftOut } from '../measurement.ts';
import { type Report, rowOf } from '../report.ts';
import type { Strategy } from '../strategy.ts';
import { costOf } from '../sweep/ranking.ts';
import { percentChange } from '../text.ts';
import {
  acceptsAll,
  type Comparison,
  type Entry,
  exceeds,
  type GateRules,
  isAccepted,
  type Unmeasured,
} from './compare.ts';
import type { Base } from './revision.ts';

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

export interface Findings {
  /** Null where the gate compared with a baseline file. */
  base: Base | null;
  breaches: Breach[];
  /** The command that frees the contracts of `breaches` from the limits. */
  exempt: string | null;
  leftOut: LeftOut[];
  grown: Growth[];
  /** With the command that closes it. */
  gap: (Gap & { apply: string }) | null;
  warnings: string[];
}

export interface Gate extends Comparison, Findings {
  format: 1;
  passed: boolean;
  /** The added, removed and unmeasured entries that fail the gate. */
  failing: Entry[];
  /** The command that accepts these figures; null when there is nothing to accept. */
  accept: string | null;
}

/** How far the current setting's cost lies above the best that fits, if the sweep found one. */
export function findGap(report: Report, allowed: number): Gap | null {
  const goal = report.calls === null || report.runner === 'cairo-test' ? 'gas' : 'lifetime';
  const [current, best] = [rowOf(report, report.current), rowOf(report, report.best[goal])];
  if (!current || !best) return null;
  const [cost, least] = [costOf(current, goal, report), costOf(best, goal, report)];
  return {
    goal,
    current: current.strategy,
    best: best.strategy,
    percent: percentChange(Number(least), Number(cost)) ?? 100,
    allowed,
    fails: exceeds(least, cost, allowed),
  };
}

/**
 * A baseline file has to be kept true, so an entry that it holds must be measured. A pull request
 * may delete or rename what it likes, but it may not break a test and so hide its gas.
 */
function failingEntries(
  { added, removed, unmeasured, strict }: Comparison,
  hasFile: boolean,
): Entry[] {
  const fails = ({ side, reason }: Unmeasured): boolean => {
    if (side === 'base') return strict;
    return reason === 'failing' || (reason !== 'unrepeatable' && (strict || hasFile));
  };
  return [
    ...(strict || hasFile ? removed : []),
    ...unmeasured.filter(fails).map(({ kind, name }) => ({ kind, name })),
    ...(strict ? added : []),
  ];
}

/** A pull request that replaces every entry has nothing to compare, and that is no fault of the gate's. */
export const comparedNothing = (gate: Comparison & Pick<Findings, 'base'>): boolean =>
  gate.compared === 0 &&
  !acceptsAll(gate) &&
  !(gate.base && gate.added.length + gate.removed.length > 0);

export const lacksTools = (gate: GateRules & Pick<Findings, 'base'>): boolean =>
  gate.strict && !acceptsAll(gate) && (gate.base?.missingTools.length ?? 0) > 0;

/** Past so many names, the command that accepts them says `all`. */
const MOST_NAMED = 5;

interface Commands {
  /** The one that writes the baseline file. */
  readonly update: string;
  readonly withAccept: (names: string) => string;
}

export function conclude(comparison: Comparison, findings: Findings, commands: Commands): Gate {
  const all = { ...comparison, ...findings };
  const { base, breaches, gap, changes, added, removed } = all;
  const failing = failingEntries(comparison, !base).filter((entry) => !isAccepted(all, entry));
  const names = unique(
    [...changes.filter(({ fails }) => fails), ...failing].map(({ name }) => name),
  );
  const failsWhole = comparedNothing(all) || lacksTools(all);
  const passed = names.length === 0 && !failsWhole && breaches.length === 0 && !gap?.fails;

  let accept: string | null = null;
  if (!base && changes.length + added.length + removed.length + failing.length > 0)
    accept = commands.update;
  else if (failsWhole || names.length > MOST_NAMED) accept = commands.withAccept('all');
  else if (names.length > 0) accept = commands.withAccept(names.join(','));
  return { format: 1, passed, ...all, failing, accept };
}
