import { neighbours, range, unique } from '../lists.ts';
import type { Goal, Row } from '../report.ts';
import { isThreshold } from '../strategy.ts';
import type { Pricing } from './basis.ts';
import { costOf, goalsOf, sameCosts } from './ranking.ts';

/** Fixed, so that the thresholds chosen never depend on the job count. */
const ROUND = 4;
const FIRST_ROUND_SHARE = 0.28;
/** A row this far above the best is half as promising. */
const NEAR_BEST = 0.002;

interface RefinePlan extends Pricing {
  readonly min: number;
  readonly max: number;
  readonly budget: number;
}

/** Curves step most often at low thresholds, so distances are taken on a square-root scale. */
const scaled = (threshold: number): number => Math.sqrt(threshold);

function firstRound({ min, max, budget }: RefinePlan): number[] {
  const gaps = Math.max(2, Math.round(budget * FIRST_ROUND_SHARE)) - 1;
  const stride = (scaled(max) - scaled(min)) / gaps;
  return unique(range(0, gaps).map((i) => Math.round((scaled(min) + i * stride) ** 2)));
}

/** How promising a gap is for a goal, from 1 down towards 0. */
function gapScorerFor(
  goal: Goal,
  rows: readonly Row[],
  pricing: Pricing,
): (low: Row, high: Row) => number {
  const cost = (row: Row): number => Number(costOf(row, goal, pricing)) || Infinity;
  const best = Math.min(...rows.map(cost));
  if (best === Infinity) return () => 0;
  const closeness = (value: number): number =>
    NEAR_BEST / (NEAR_BEST + Math.max(0, value / best - 1));
  // Size sinks in small steps, and leaps when a function with many callers is inlined. So a dip
  // lies just before a leap, and it is the lower threshold that tells how deep it may be.
  if (goal === 'size') return (low) => closeness(cost(low));
  if (goal === 'lifetime') return (low, high) => closeness(Math.min(cost(low), cost(high)));
  // Gas mostly sinks all the way, so a gap hides no more than its ends differ by, and seldom that.
  return (low, high) => {
    const [better, worse] = [Math.min(cost(low), cost(high)), Math.max(cost(low), cost(high))];
    return better === Infinity
      ? 0
      : (closeness(better) * (1 - NEAR_BEST / (NEAR_BEST + worse / better - 1))) / 10;
  };
}

/** The next thresholds to build, given the rows of those built so far; none when done. */
export function nextRefine(plan: RefinePlan, rows: readonly Row[]): number[] {
  const built = rows
    .flatMap((row) => (isThreshold(row.strategy) ? { at: row.strategy, row } : []))
    .sort((a, b) => a.at - b.at);
  if (built.length === 0) return firstRound(plan);

  const fitting = rows.filter((row) => row.status === 'ok');
  const goals = goalsOf(plan.calls);
  // While nothing fits, the only goal is something smaller.
  const scorers =
    fitting.length > 0
      ? goals.map((goal) => gapScorerFor(goal, fitting, plan))
      : [gapScorerFor('size', rows, plan)];
  const gaps = neighbours(built)
    .filter(([low, high]) => high.at - low.at > 1)
    .map(([low, high]) => {
      const chance = Math.max(0.001, ...scorers.map((of) => of(low.row, high.row)));
      const fits = [low, high].filter(({ row }) => row.status === 'ok').length;
      const crossesLimit = fits === 1;
      const isFlat = sameCosts(low.row, high.row) || (fits === 0 && fitting.length > 0);
      const worth = crossesLimit ? 1 + chance : isFlat ? chance / 100 : chance;
      // Halving once a round would not close in on the edge of a limit within the budget.
      const cuts = crossesLimit ? [1 / 3, 2 / 3] : [1 / 2];
      return {
        thresholds: cuts.map((cut) =>
          Math.max(low.at + 1, Math.floor(low.at + (high.at - low.at) * cut)),
        ),
        score: worth * Math.sqrt(scaled(high.at) - scaled(low.at)),
      };
    });
  const thresholds = unique(
    gaps.sort((a, b) => b.score - a.score).flatMap((gap) => gap.thresholds),
  );
  return thresholds.slice(0, Math.max(0, Math.min(ROUND, plan.budget - built.length)));
}
