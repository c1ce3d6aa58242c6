import type { Breach } from '../limits.ts';
import { acceptedBy, acceptsAll, narrowestAccept } from './accept.ts';
import {
  type Comparison,
  type Entry,
  type Findings,
  type Gate,
  GATE_FORMAT,
  type GateBreach,
  type GateRules,
  type Unmeasured,
} from './verdict.ts';

/** Only a limit that the base breaks at least as far can be accepted. */
export const isAcceptable = ({ value, before }: Omit<GateBreach, 'fails'>): boolean =>
  before !== undefined && value <= before;

/** Marks the head's breaches that the base has too, and decides which of them fail. */
export function judgeBreaches(
  ofHead: readonly Breach[],
  ofBase: readonly Breach[],
  rules: GateRules,
): GateBreach[] {
  const keyOf = ({ contract, figure, entryPoint = '' }: Breach): string =>
    `${contract} ${figure} ${entryPoint}`;
  const baseValues = new Map(ofBase.map((breach) => [keyOf(breach), breach.value]));
  const isAccepted = acceptedBy(rules);
  return ofHead
    .map((breach) => ({ ...breach, before: baseValues.get(keyOf(breach)) }))
    .map((breach) => ({
      ...breach,
      fails: !(isAcceptable(breach) && isAccepted(breach.contract)),
    }));
}

/**
 * A baseline file has to be kept true, so an entry that it holds must be measured. A pull request
 * may delete or rename what it likes, but it may not hide a changed class's gas: by breaking a test, by
 * ceasing to call an entry point, or behind tests that were broken in the base.
 */
function failingEntries(comparison: Comparison, hasFile: boolean): Entry[] {
  const { added, removed, unmeasured, strict, changedClasses } = comparison;
  const fails = ({ kind, side, reason }: Unmeasured): boolean => {
    if (kind === 'entryPoint') return side === 'current' || hasFile || changedClasses.length > 0;
    if (side === 'base') return strict || (reason === 'failing' && changedClasses.length > 0);
    return reason === 'failing' || (reason !== 'unrepeatable' && (strict || hasFile));
  };
  const isAccepted = acceptedBy(comparison);
  return [
    ...(strict || hasFile ? removed : []),
    ...unmeasured.filter(fails).map(({ kind, name }) => ({ kind, name })),
    ...(strict ? added.map(({ kind, name }) => ({ kind, name })) : []),
  ].filter(({ name }) => !isAccepted(name));
}

/** A pull request that replaces every entry has nothing to compare, and does not fail for that. */
export const comparedNothing = (gate: Comparison & Pick<Findings, 'base'>): boolean =>
  gate.compared === 0 &&
  !acceptsAll(gate) &&
  !(gate.base && gate.added.length + gate.removed.length > 0);

export const lacksTools = (gate: Comparison & Pick<Findings, 'base'>): boolean =>
  (gate.strict || gate.changedClasses.length > 0) &&
  !acceptsAll(gate) &&
  (gate.base?.missingTools.length ?? 0) > 0;

/** A baseline file is brought up to date, unless a broken limit would stop that. */
export const acceptsByUpdate = ({ base, breaches }: Findings): boolean =>
  !base && !breaches.some(isAcceptable);

/** What the verdict needs to write the command that accepts it. */
export interface AcceptCommands {
  /** The command that writes the baseline file. */
  readonly update: string;
  readonly withAccept: (value: string) => string;
  /** The names of all entries of both sides. */
  readonly names: readonly string[];
}

export function conclude(
  comparison: Comparison,
  findings: Findings,
  commands: AcceptCommands,
): Gate {
  const all = { ...comparison, ...findings };
  const { base, gap, changes, added, removed } = all;
  const failing = failingEntries(comparison, !base);
  const breaches = findings.breaches.filter(({ fails }) => fails);
  const toAccept = [
    ...[...changes.filter(({ fails }) => fails), ...failing].map(({ name }) => name),
    ...breaches.filter(isAcceptable).map(({ contract }) => contract),
  ];
  const failsWhole = comparedNothing(all) || lacksTools(all);
  const passed = toAccept.length === 0 && !failsWhole && breaches.length === 0 && !gap?.fails;

  let accept: string | null = null;
  if (acceptsByUpdate(all) && changes.length + added.length + removed.length + failing.length > 0)
    accept = commands.update;
  else if (failsWhole) accept = commands.withAccept('all');
  else if (toAccept.length > 0)
    accept = commands.withAccept(narrowestAccept(toAccept, commands.names));
  return { format: GATE_FORMAT, passed, ...all, failing, accept };
}
