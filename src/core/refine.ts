import { neighbours, range, unique } from './lists.ts';
import { costOf, sameCosts } from './ranking.ts';
import type { Goal, Row } from './report.ts';
import { isThreshold } from './strategy.ts';

/** Fixed, so that the thresholds chosen never depend on the job count. */
const ROUND = 4;
const OPENING_SHARE = 0.45;
/** How far above the best a gap's ends may lie before it is half as promising. */
const NEAR = { gas: 0.001, size: 0.01, lifetime: 0.002 };

export interface RefinePlan {
  readonly min: number;
  readonly max: number;
  readonly budget: number;
  readonly calls: number | null;
}

/** Curves step most often at low thresholds, so distances are taken on a square-root scale. */
const scaled = (threshold: number): number => Math.sqrt(threshold);

function opening({ min, max, budget }: RefinePlan): number[] {
  const gaps = Math.max(2, Math.round(budget * OPENING_SHARE)) - 1;
  const stride = (scaled(max) - scaled(min)) / gaps;
  return unique(range(0, gaps).map((i) => Math.round((scaled(min) + i * stride) ** 2)));
}

/** From 1 for the best row down towards 0. */
function promiseFor(goal: Goal, rows: readonly Row[], calls: number | null): (row: Row) => number {
  const cost = (row: Row): number => Number(costOf(row, goal, calls));
  const fitting = rows.filter((row) => row.status === 'ok');
  const best = Math.min(
    ...(fitting.length > 0 ? fitting : rows).map((row) => cost(row) || Infinity),
  );
  return (row) => (cost(row) > 0 ? 1 / (1 + Math.max(0, cost(row) / best - 1) / NEAR[goal]) : 0);
}

/** The next thresholds to build, given the rows of those built so far; none when done. */
export function nextRefine(plan: RefinePlan, rows: readonly Row[]): number[] {
  const built = rows
    .flatMap((row) => (isThreshold(row.strategy) ? { at: row.strategy, row } : []))
    .sort((a, b) => a.at - b.at);
  if (built.length === 0) return opening(plan);

  const anyFits = rows.some((row) => row.status === 'ok');
  const goals: Goal[] = plan.calls === null ? ['size', 'gas'] : ['lifetime', 'size', 'gas'];
  const promises = goals.map((goal) => promiseFor(anyFits ? goal : 'size', rows, plan.calls));
  const worth = (low: Row, high: Row): number => {
    const fits = [low, high].filter((row) => row.status === 'ok').length;
    const promise = Math.max(...promises.map((of) => (of(low) + of(high)) / 2));
    if (fits === 1) return 4 * Math.max(promise, 0.05);
    if (sameCosts(low, high)) return promise / 1000;
    return fits === 0 && anyFits ? promise / 10 : promise;
  };
  return neighbours(built)
    .filter(([low, high]) => high.at - low.at > 1)
    .map(([low, high]) => ({
      middle: Math.floor((low.at + high.at) / 2),
      score: worth(low.row, high.row) * (scaled(high.at) - scaled(low.at)),
    }))
    .sort((a, b) => b.score - a.score || a.middle - b.middle)
    .slice(0, Math.max(0, Math.min(ROUND, plan.budget - built.length)))
    .map(({ middle }) => middle);
}
