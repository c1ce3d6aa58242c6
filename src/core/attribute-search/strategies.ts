import { range, unique } from '../lists.ts';
import type { SearchOptions } from '../options.ts';
import { isThreshold, type Strategy } from '../strategy.ts';
import { nextHighThresholds } from '../sweep/high-thresholds.ts';
import { atStrategy } from '../variant.ts';
import type { Builder, BuildRequest } from './builder.ts';
import { type Aim, bestOf, needsGas, type Trial } from './trial.ts';

/** The strategies of the plain sweep. With `listed`, no others may be tried. */
export type Strategies = Pick<SearchOptions, 'strategies' | 'listed' | 'highThresholds'>;

const wantsFor = (aim: Aim): BuildRequest['wants'] => (needsGas(aim) ? 'gas' : 'sizes');

/** The plain sweep, with no edits. If the budget cannot cover it, half of it goes to an even sample. */
export async function plainSweep(
  current: Trial,
  builder: Builder,
  aim: Aim,
  { strategies, highThresholds }: Strategies,
): Promise<Trial[]> {
  const trials = [current];
  const build = async (some: readonly Strategy[]): Promise<void> => {
    const requests = some.map((strategy) => ({
      variant: atStrategy(strategy),
      wants: wantsFor(aim),
    }));
    trials.push(...(await builder.round(requests, () => 0)));
  };
  const others = strategies.filter((strategy) => strategy !== current.strategy);
  if (others.length > builder.left()) {
    const count = Math.floor(builder.left() / 2);
    await build(
      range(1, count).flatMap(
        (part) => others[Math.floor((part * others.length) / (count + 1))] ?? [],
      ),
    );
    return trials;
  }
  await build(others);
  while (highThresholds && builder.left() > 0) {
    const next = nextHighThresholds(trials, [aim.goal], aim.calls);
    if (next.length === 0) break;
    await build(next);
  }
  return trials;
}

/** The same edits at other strategies. Gives the best of all. */
export async function tryStrategies(
  start: Trial,
  some: readonly Strategy[],
  builder: Builder,
  aim: Aim,
): Promise<Trial> {
  const requests = unique(some)
    .filter((strategy) => strategy !== start.strategy)
    .map((strategy) => ({ variant: { ...start.variant, strategy }, wants: wantsFor(aim) }));
  return bestOf(start, await builder.round(requests, () => start.growth), aim);
}

/** Shares of the range. Neither size nor gas is smooth in the threshold, so these lie wide apart. */
const SPREAD_OVER_RANGE = [0.4, 0.2, 0.3, 0.1, 0.6, 0.8];

/** For a variant whose edits have changed so much that the plain sweep says little about it. */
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
