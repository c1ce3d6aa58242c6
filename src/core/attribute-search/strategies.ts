import { unique } from '../lists.ts';
import type { SearchOptions } from '../options.ts';
import { isThreshold, type Strategy } from '../strategy.ts';
import type { Builder } from './builder.ts';
import { bestOf, type Objective, type Trial, wantsFor } from './trial.ts';

/** The strategies of the sweep. With `listed`, no others may be tried. */
export type Strategies = Pick<SearchOptions, 'strategies' | 'listed'>;

/** Tries the same edits at other strategies, and gives the best trial. */
export async function tryStrategies(
  start: Trial,
  some: readonly Strategy[],
  builder: Builder,
  objective: Objective,
): Promise<Trial> {
  const requests = unique(some)
    .filter((strategy) => strategy !== start.strategy)
    .map((strategy) => ({ variant: { ...start.variant, strategy }, wants: wantsFor(objective) }));
  return bestOf(start, await builder.round(requests, () => start.growth), objective);
}

/** Shares of the range. Neither size nor gas is smooth in the threshold, so these lie wide apart. */
const SPREAD_OVER_RANGE = [0.4, 0.2, 0.3, 0.1, 0.6, 0.8];

/** For a variant whose edits have changed so much that the sweep says little about it. */
export function spreadThresholds({ strategies, listed }: Strategies): readonly Strategy[] {
  const thresholds = strategies.filter(isThreshold);
  const [min = 0, max = 0] = [thresholds[0], thresholds.at(-1)];
  return listed
    ? strategies
    : SPREAD_OVER_RANGE.map((share) => min + Math.floor(share * (max - min)));
}

/** The thresholds beside this one, by these shares of the range. High ones lie on long flat steps. */
export function thresholdsAround(
  strategy: Strategy,
  shares: readonly number[],
  { strategies, listed }: Strategies,
): number[] {
  const thresholds = strategies.filter(isThreshold);
  const [min = 0, max = 0] = [thresholds[0], thresholds.at(-1)];
  if (listed || !isThreshold(strategy) || strategy > max) return [];
  return shares
    .map((share) => Math.max(1, Math.floor(share * (max - min))))
    .flatMap((step) => [strategy - step, strategy + step])
    .filter((at) => min <= at && at <= max);
}
