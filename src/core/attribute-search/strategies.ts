import { isThreshold, type Strategy } from '../strategy.ts';
import { type Aim, bestOf, type Builder, type Trial } from './trial.ts';

/** Those to try, or the range in which to choose thresholds. */
export type Strategies = { list: readonly Strategy[] } | { min: number; max: number };

/** Shares of the range. Neither size nor gas is smooth in the threshold, so these lie wide apart. */
const COARSE = [0.4, 0.2, 0.6, 0.1, 0.3, 0.8];
const FINE = [0.05, 0.025];

/** The same attributes at other strategies: a few far apart, and then the neighbours of the best. */
export async function tryStrategies(
  start: Trial,
  builder: Builder,
  aim: Aim,
  strategies: Strategies,
): Promise<Trial> {
  let best = start;
  const tryAll = async (some: readonly Strategy[]): Promise<Trial> => {
    const builds = some.map((strategy) => builder.build({ ...start.variant, strategy }));
    return (best = bestOf(best, await Promise.all(builds), aim));
  };
  if ('list' in strategies) return tryAll(strategies.list);

  const { min, max } = strategies;
  // Gas mostly falls as the threshold rises.
  const coarse = aim.goal === 'size' ? COARSE : [1, 0.8, 0.6, 0.4, 0.2];
  await tryAll(coarse.map((share) => min + Math.floor(share * (max - min))));
  for (const step of FINE.map((share) => Math.floor(share * (max - min)))) {
    const { strategy } = best.variant;
    if (isThreshold(strategy))
      await tryAll([strategy - step, strategy + step].filter((at) => min <= at && at <= max));
  }
  return best;
}
