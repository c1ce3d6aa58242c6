import { among } from '../lists.ts';
import { FIGURES } from '../measurement.ts';
import { compareText, percentChange } from '../text.ts';
import { acceptedBy } from './accept.ts';
import { type Baseline, differences } from './baseline.ts';
import { causesOf, type Spent } from './causes.ts';
import { entryPointMeans } from './entry-points.ts';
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

type Figures = Partial<Record<Change['figure'], number>> & { spent?: Spent };

/** An entry that both sides measured. */
interface Pair extends Entry {
  readonly before: Figures;
  readonly after: Figures;
}

const entriesOf = ({ tests, contracts }: Baseline): Map<string, Entry & { figures: Figures }> =>
  new Map(
    [
      ...tests.map((test) => ({ kind: 'test' as const, name: test.name, figures: test })),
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

/** An entry point that only one side calls is reported only if it is `named`. */
function matchEntryPoints(
  base: Baseline,
  head: Baseline,
  named: readonly string[],
): Omit<Matches, 'removed'> {
  const kind = 'entryPoint' as const;
  const pairs = entryPointMeans(base.entryPoints ?? [], head.entryPoints ?? []).map(
    ({ name, before, after }) => ({ kind, name, before: { gas: before }, after: { gas: after } }),
  );
  const isPaired = among(pairs.map(({ name }) => name));
  const unpaired = named.filter((name) => !isPaired(name)).map((name) => ({ kind, name }));
  if (base.entryPoints) return { pairs, added: unpaired, unmeasured: [] };
  const why = { side: 'base', reason: 'not run', cause: 'it has no gas by entry point' } as const;
  return { pairs, added: [], unmeasured: unpaired.map((entry) => ({ ...entry, ...why })) };
}

function changesOf(pair: Pair, rules: GateRules, canFail: boolean): Change[] {
  const { kind, name } = pair;
  const allowed = kind === 'contract' ? rules.tolerance.size : rules.tolerance.gas;
  return (['gas', ...L1_FIGURES, ...FIGURES] as const).flatMap((figure) => {
    const [before, after] = [pair.before[figure], pair.after[figure]];
    if (before === undefined || after === undefined || before === after) return [];
    const counts = canFail && (rules.l1Gas || !isL1({ figure }));
    const hasCauses = kind === 'test' && figure === 'gas';
    return {
      kind,
      name,
      figure,
      before,
      after,
      change: after - before,
      percent: percentChange(before, after),
      fails: counts && (rules.strict || exceeds(BigInt(before), BigInt(after), allowed)),
      ...(hasCauses && { causes: causesOf(after - before, pair.before.spent, pair.after.spent) }),
    };
  });
}

/** `named` are the entry points that can fail the gate. The others are only shown. */
export function compare(
  base: Side,
  head: Side,
  { tolerance, strict, l1Gas, accepted }: GateRules,
  named: readonly string[] = [],
): Comparison {
  const rules = { tolerance, strict, l1Gas, accepted };
  const entries = matchTestsAndContracts(base, head);
  const entryPoints = matchEntryPoints(base.baseline, head.baseline, named);
  const [isAccepted, isNamed] = [acceptedBy(rules), among(named)];
  const changes = [...entryPoints.pairs, ...entries.pairs].flatMap((pair) =>
    changesOf(
      pair,
      rules,
      !isAccepted(pair.name) && (pair.kind !== 'entryPoint' || isNamed(pair.name)),
    ),
  );
  const size = ({ percent }: Change): number => Math.abs(percent ?? Number.MAX_VALUE);
  return {
    ...rules,
    compared: entries.pairs.length,
    entryPoints: { compared: entryPoints.pairs.length, named: [...named] },
    runner: entries.pairs.some(({ kind }) => kind === 'test') ? head.baseline.runner : null,
    differences: differences(base.baseline, head.baseline),
    changes: changes.sort((a, b) => size(b) - size(a) || compareText(a.name, b.name)),
    added: [...entries.added, ...entryPoints.added],
    removed: entries.removed,
    unmeasured: [...entries.unmeasured, ...entryPoints.unmeasured],
  };
}
