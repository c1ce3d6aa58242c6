import { abiGas, feltsOf, nearestMiss } from '../limits.ts';
import { least, unique } from '../lists.ts';
import type { BreakEven, Goal, Report, Row, Verdict } from '../report.ts';
import { byStrategy, type Strategy } from '../strategy.ts';

/** The settings that decide which rows win. */
export type Ranking = Pick<Report, 'current' | 'calls' | 'runner' | 'shard'>;

type Costs = Pick<Row, 'strategy' | 'gas' | 'bytecodeL2Gas' | 'contracts'>;

const gasOf = (row: Costs): number => row.gas ?? 0;
const sizeOf = (row: Costs): number => row.bytecodeL2Gas ?? 0;
const declareOf = (row: Costs): number => sizeOf(row) + abiGas(row.contracts);

/** A bigint, since calls times gas outgrows what a number holds exactly. */
export function costOf(row: Costs, goal: Goal, calls: number | null): bigint {
  switch (goal) {
    case 'gas':
      return BigInt(gasOf(row));
    case 'size':
      return BigInt(sizeOf(row));
    case 'lifetime':
      return BigInt(declareOf(row)) + BigInt(calls ?? 0) * BigInt(gasOf(row));
  }
}

export const goalsOf = (calls: number | null): Goal[] =>
  calls === null ? ['size', 'gas'] : ['lifetime', 'size', 'gas'];

const cheapest = (rows: readonly Row[], goal: Goal, calls: number | null): Row | undefined =>
  least(
    rows,
    (a, b) =>
      Number(costOf(a, goal, calls) - costOf(b, goal, calls)) ||
      gasOf(a) - gasOf(b) ||
      sizeOf(a) - sizeOf(b) ||
      byStrategy(a, b),
  );

/** The rows that no other beats on one of gas and size without losing on the other. */
function frontOf(rows: readonly Row[]): Row[] {
  const front: Row[] = [];
  for (const row of rows.toSorted((a, b) => sizeOf(a) - sizeOf(b) || gasOf(a) - gasOf(b))) {
    const last = front.at(-1);
    const same = last && gasOf(row) === gasOf(last) && sizeOf(row) === sizeOf(last);
    if (!last || same || gasOf(row) < gasOf(last)) front.push(row);
  }
  return front.sort(byStrategy);
}

/** Walks the lower envelope of the lines `declare + calls x gas`, over whole numbers of calls. */
function breakEvenOf(rows: readonly Row[], fromCalls = 0): BreakEven[] {
  const row = cheapest(rows, 'lifetime', fromCalls);
  if (!row) return [];
  const faster = rows.filter((other) => gasOf(other) < gasOf(row));
  const next = least(
    faster.map((other) =>
      Math.ceil((declareOf(other) - declareOf(row)) / (gasOf(row) - gasOf(other))),
    ),
    (a, b) => a - b,
  );
  if (next === undefined) return [{ strategy: row.strategy, fromCalls, toCalls: null }];
  return [{ strategy: row.strategy, fromCalls, toCalls: next - 1 }, ...breakEvenOf(faster, next)];
}

/** An estimate of cairo-test is no L2 gas, and so is never added to the cost of declaring. */
export function rank(
  rows: readonly Row[],
  { calls, runner }: Pick<Report, 'calls' | 'runner'>,
): Verdict {
  const priced = runner === 'snforge';
  const fitting = rows.filter((row) => row.status === 'ok');
  const withGas = fitting.filter((row) => row.gas !== null);
  const withSize = fitting.filter((row) => row.bytecodeL2Gas !== null);
  const withBoth = withSize.filter((row) => row.gas !== null);
  const winner = (among: Row[], goal: Goal): Strategy | null =>
    cheapest(among, goal, calls)?.strategy ?? null;
  return {
    best: {
      gas: winner(withGas, 'gas'),
      size: winner(withSize, 'size'),
      ...(calls !== null && { lifetime: winner(priced ? withGas : [], 'lifetime') }),
    },
    front: frontOf(withBoth).map((row) => row.strategy),
    breakEven: breakEvenOf(priced ? withBoth : []),
  };
}

/** A contract is worth a profile of its own if that makes it so much smaller. */
const MIN_SAVING_FOR_PROFILE = 0.01;

/** The tuned contracts that are much smaller at another strategy than at the size winner, largest gain first. */
export function smallerAlone(
  rows: readonly Row[],
  winner: Strategy | null,
  share = MIN_SAVING_FOR_PROFILE,
) {
  const { contracts = [] } = rows.find(({ strategy }) => strategy === winner) ?? {};
  const smaller = contracts.flatMap((size) => {
    const options = rows.flatMap((row) => {
      const own = row.contracts.find(({ path }) => path === size.path);
      const fits = !row.failure && !row.breaches.some(({ contract }) => contract === size.path);
      return own && fits && !own.testOnly && !own.exempt
        ? { strategy: row.strategy, felts: feltsOf([own]) }
        : [];
    });
    const best = least(options, (a, b) => a.felts - b.felts || byStrategy(a, b));
    const before = feltsOf([size]);
    return best && best.felts < before * (1 - share)
      ? { contract: size.path, before, ...best }
      : [];
  });
  return smaller.sort((a, b) => a.felts / a.before - b.felts / b.before);
}

/** Every strategy that a report of these rows prints a command for, or names as the nearest miss. */
export function winnersOf(rows: readonly Row[], ranking: Ranking): Strategy[] {
  const { best } = rank(rows, ranking);
  const miss = rows.some(({ status }) => status === 'ok') ? undefined : nearestMiss(rows);
  // Against another shard's winner, any gain at all may be large enough.
  const alone = ranking.shard
    ? smallerAlone(rows, best.size, 0)
    : smallerAlone(rows, best.size).slice(0, 1);
  const more = alone.map(({ strategy }) => strategy);
  return unique([best.gas, best.size, best.lifetime, miss?.strategy, ...more]).filter(
    (strategy) => strategy !== null && strategy !== undefined,
  );
}

export const sameCosts = (a: Row, b: Row): boolean =>
  a.status === b.status && a.gas === b.gas && a.bytecodeL2Gas === b.bytecodeL2Gas;
