import { abiGas, feltsOf, nearestMiss } from '../limits.ts';
import { least, unique } from '../lists.ts';
import type { BreakEven, Goal, Report, Row, Verdict } from '../report.ts';
import { byStrategy, type Strategy } from '../strategy.ts';
import { type Basis, type Pricing, rankedGas } from './basis.ts';

/** The settings that decide which rows win. */
export type Ranking = Pick<Report, 'current' | 'basis' | 'calls' | 'runner' | 'shard'>;

type Costs = Pick<Row, 'strategy' | 'gas' | 'callGas' | 'bytecodeL2Gas' | 'contracts'>;

const sizeOf = (row: Costs): number => row.bytecodeL2Gas ?? 0;
const declareOf = (row: Costs): number => sizeOf(row) + abiGas(row.contracts);

/** A bigint, since calls times gas outgrows what a number holds exactly. */
export function costOf(row: Costs, goal: Goal, { basis, calls }: Pricing): bigint {
  const gas = BigInt(rankedGas(row, basis) ?? 0);
  switch (goal) {
    case 'gas':
      return gas;
    case 'size':
      return BigInt(sizeOf(row));
    case 'lifetime':
      return BigInt(declareOf(row)) + BigInt(calls ?? 0) * gas;
  }
}

export const goalsOf = (calls: number | null): Goal[] =>
  calls === null ? ['size', 'gas'] : ['lifetime', 'size', 'gas'];

const gasBy =
  (basis: Basis) =>
  (row: Costs): number =>
    rankedGas(row, basis) ?? 0;

const cheapest = (rows: readonly Row[], goal: Goal, pricing: Pricing): Row | undefined =>
  least(
    rows,
    (a, b) =>
      Number(costOf(a, goal, pricing) - costOf(b, goal, pricing)) ||
      Number(costOf(a, 'gas', pricing) - costOf(b, 'gas', pricing)) ||
      sizeOf(a) - sizeOf(b) ||
      byStrategy(a, b),
  );

/** The rows that no other beats on one of gas and size without losing on the other. */
function frontOf(rows: readonly Row[], basis: Basis): Row[] {
  const gasOf = gasBy(basis);
  const front: Row[] = [];
  for (const row of rows.toSorted((a, b) => sizeOf(a) - sizeOf(b) || gasOf(a) - gasOf(b))) {
    const last = front.at(-1);
    const same = last && gasOf(row) === gasOf(last) && sizeOf(row) === sizeOf(last);
    if (!last || same || gasOf(row) < gasOf(last)) front.push(row);
  }
  return front.sort(byStrategy);
}

/** Walks the lower envelope of the lines `declare + calls x gas`, over whole numbers of calls. */
function breakEvenOf(rows: readonly Row[], basis: Basis, fromCalls = 0): BreakEven[] {
  const gasOf = gasBy(basis);
  const row = cheapest(rows, 'lifetime', { basis, calls: fromCalls });
  if (!row) return [];
  const faster = rows.filter((other) => gasOf(other) < gasOf(row));
  const next = least(
    faster.map((other) =>
      Math.ceil((declareOf(other) - declareOf(row)) / (gasOf(row) - gasOf(other))),
    ),
    (a, b) => a - b,
  );
  if (next === undefined) return [{ strategy: row.strategy, fromCalls, toCalls: null }];
  return [
    { strategy: row.strategy, fromCalls, toCalls: next - 1 },
    ...breakEvenOf(faster, basis, next),
  ];
}

/**
 * Compares two variants of which one is smaller and the other uses less gas. Gives the most calls up
 * to which the smaller one is cheaper, or undefined if one variant is better on both.
 */
export function breakEvenBetween(a: Costs, b: Costs, basis: Basis) {
  const [smaller, larger] = declareOf(a) < declareOf(b) ? [a, b] : [b, a];
  const saved = declareOf(larger) - declareOf(smaller);
  const extraGas = (rankedGas(smaller, basis) ?? NaN) - (rankedGas(larger, basis) ?? NaN);
  if (saved === 0 || !(extraGas > 0)) return undefined;
  return { smaller, toCalls: Math.ceil(saved / extraGas) - 1 };
}

/** A row is measured with only the tuned classes at its strategy. With every class there, it can lose to the current setting. */
function losesWhenShipped(
  row: Row,
  current: Row | undefined,
  goal: Goal,
  pricing: Pricing,
): boolean {
  if (!row.shipped || current?.status !== 'ok') return false;
  const shipped = { ...row, callGas: row.shipped.callGas };
  return goal !== 'size' && costOf(shipped, goal, pricing) > costOf(current, goal, pricing);
}

/** An estimate of cairo-test is no L2 gas, and so is never added to the cost of declaring. */
export function rank(
  rows: readonly Row[],
  { basis, calls, runner, current }: Omit<Ranking, 'shard'>,
): Verdict {
  const priced = runner === 'snforge';
  // A strategy that the machine cut short may be the best one.
  const isComplete = !rows.some(({ failure }) => failure?.unfinished);
  const fitting = rows.filter((row) => isComplete && row.status === 'ok');
  const withGas = fitting.filter((row) => rankedGas(row, basis) !== null);
  const withSize = fitting.filter((row) => row.bytecodeL2Gas !== null);
  const withBoth = withSize.filter((row) => rankedGas(row, basis) !== null);
  // If the current setting does not fit, every strategy that does may make some call dearer.
  const harmless = withGas.filter(({ dearerCall }) => !dearerCall);
  const today = rows.find(({ strategy }) => strategy === current);
  function winner(among: Row[], goal: Goal): Strategy | null {
    const gaining = among.filter((row) => !losesWhenShipped(row, today, goal, { basis, calls }));
    return cheapest(gaining, goal, { basis, calls })?.strategy ?? null;
  }
  return {
    best: {
      gas: winner(harmless.length > 0 ? harmless : withGas, 'gas'),
      size: winner(withSize, 'size'),
      ...(calls !== null && { lifetime: winner(priced ? withGas : [], 'lifetime') }),
    },
    front: frontOf(withBoth, basis).map((row) => row.strategy),
    breakEven: breakEvenOf(priced ? withBoth : [], basis),
  };
}

/** The row with the least call gas, if it is not the gas winner because it makes a call dearer. */
export function passedOver({ results, best, basis }: Report): Row | undefined {
  const fitting = results.filter(({ status, callGas }) => status === 'ok' && callGas !== null);
  const row = cheapest(fitting, 'gas', { basis, calls: null });
  return best.gas !== null && row?.dearerCall && row.strategy !== best.gas ? row : undefined;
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
      const fits =
        !row.failure &&
        row.status !== 'larger' &&
        !row.breaches.some(({ contract }) => contract === size.path);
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
  const more = alone.map((row) => row.strategy);
  return unique([best.gas, best.size, best.lifetime, miss?.strategy, ...more]).filter(
    (strategy) => strategy !== null && strategy !== undefined,
  );
}

export const sameCosts = (a: Row, b: Row): boolean =>
  a.status === b.status &&
  a.gas === b.gas &&
  a.callGas === b.callGas &&
  a.bytecodeL2Gas === b.bytecodeL2Gas;
