import type { Trial } from '../../core/attribute-search/trial.ts';
import { range } from '../../core/lists.ts';
import { type Measurement, unmeasured } from '../../core/measurement.ts';
import { isThreshold, type Strategy } from '../../core/strategy.ts';
import type { Variant } from '../../core/variant.ts';
import type { Run } from '../run.ts';
import { searchStrategies } from '../sweep/search.ts';
import type { SearchStart } from './trial-builds.ts';

const evenSample = (strategies: readonly Strategy[], count: number): Strategy[] =>
  range(1, count).flatMap(
    (part) => strategies[Math.floor((part * strategies.length) / (count + 1))] ?? [],
  );

/**
 * The sweep that `--functions` starts from, without the current setting. If `budget` cannot cover
 * it, half of the budget goes to an even sample of its strategies.
 */
export async function firstSweep(
  { options, sandbox }: Run,
  { measurer: { current }, objective }: SearchStart,
  today: Trial,
  budget: number,
  measure: (variant: Variant) => Promise<{ measurement: Measurement; row: Trial }>,
): Promise<Trial[]> {
  const others = options.strategies.filter((strategy) => strategy !== today.strategy);
  const isCovered = others.length <= budget;
  const found = await searchStrategies({
    options: {
      search: 'grid',
      strategies: isCovered ? others : evenSample(others, Math.floor(budget / 2)),
      highThresholds: isCovered && options.highThresholds,
      shard: null,
    },
    pricing: Promise.resolve(objective),
    current: today.strategy,
    currentSeconds: current.seconds,
    goals: [objective.goal],
    budget: budget - others.filter((strategy) => !isThreshold(strategy)).length,
    slots: sandbox.copies.slots,
    measure: async (variant) =>
      variant.strategy === today.strategy
        ? { measurement: unmeasured(variant), row: today }
        : measure(variant),
  });
  return found.map(({ row }) => row).filter((row) => row !== today);
}
