import PQueue from 'p-queue';
import { unique } from '../../core/lists.ts';
import type { Measurement } from '../../core/measurement.ts';
import { type Options, strategiesToMeasure } from '../../core/options.ts';
import type { Goal, Row } from '../../core/report.ts';
import { isThreshold, type Strategy } from '../../core/strategy.ts';
import type { Pricing } from '../../core/sweep/basis.ts';
import { nextExhaustive } from '../../core/sweep/exhaustive.ts';
import {
  budgetForHigh,
  nextHighThresholds,
  timeLimitAfter,
} from '../../core/sweep/high-thresholds.ts';
import { nextRefine } from '../../core/sweep/refine.ts';
import { atStrategy, type Variant } from '../../core/variant.ts';

/** Built variants keep their classes on disk until their tests have run. This bounds how many. */
const OPEN_PER_JOB = 8;

export interface MeasuredRow<R extends Row = Row> {
  readonly measurement: Measurement;
  readonly row: R;
}

export interface SearchPlan<R extends Row = Row> {
  readonly options: Pick<Options, 'search' | 'strategies' | 'highThresholds' | 'shard'>;
  /** Which gas ranks is known only once the current setting's tests have run. */
  readonly pricing: Promise<Pricing>;
  readonly current: Strategy;
  /** How long the current setting took to build. */
  readonly currentSeconds: number;
  /** The goals whose winners get more high thresholds around them. */
  readonly goals: readonly Goal[];
  /** The most thresholds to build, beside the current setting. */
  readonly budget: number;
  readonly slots: () => number;
  readonly onRound?: (planned: number, done: number) => void;
  /** Only a high threshold has a `timeLimit`, in seconds. */
  readonly measure: (variant: Variant, timeLimit: number | undefined) => Promise<MeasuredRow<R>>;
}

async function nextInRange(
  { options, pricing, budget }: SearchPlan,
  found: readonly MeasuredRow[],
): Promise<readonly Strategy[]> {
  const thresholds = strategiesToMeasure(options).filter(isThreshold);
  const [min, max] = [thresholds[0], thresholds.at(-1)];
  if (min === undefined || max === undefined) return [];

  const inRange = found.filter(
    ({ row: { strategy } }) => isThreshold(strategy) && strategy >= min && strategy <= max,
  );
  switch (options.search) {
    case 'grid':
      return thresholds;
    case 'exhaustive':
      return nextExhaustive(
        min,
        max,
        inRange.map(({ measurement }) => measurement),
      );
    case 'refine':
      return nextRefine(
        {
          ...(await pricing),
          min,
          max,
          budget: budget - (options.highThresholds ? budgetForHigh(budget) : 0),
        },
        inRange.map(({ row }) => row),
      );
  }
}

async function nextHigh(
  { pricing, current, goals, budget }: SearchPlan,
  found: readonly MeasuredRow[],
): Promise<number[]> {
  const rows = found.map(({ row }) => row);
  const built = rows.filter(({ strategy }) => isThreshold(strategy) && strategy !== current);
  return nextHighThresholds(rows, goals, await pricing).slice(
    0,
    Math.max(0, budget - built.length),
  );
}

/** Measures round after round, until the search asks for no more. The results are in the order of the rounds. */
export async function searchStrategies<R extends Row>(
  plan: SearchPlan<R>,
): Promise<MeasuredRow<R>[]> {
  const { options } = plan;
  const found: MeasuredRow<R>[] = [];
  const open = new PQueue();
  /** Measures the strategies that `next` asks for, until it asks for no new one. */
  async function inRounds(
    next: () => Promise<readonly Strategy[]>,
    timeLimit?: number,
  ): Promise<void> {
    for (;;) {
      const have = new Set(found.map(({ row }) => row.strategy));
      const round = unique(await next()).filter((strategy) => !have.has(strategy));
      if (round.length === 0) return;
      plan.onRound?.(found.length + round.length, found.length);
      const results = await open.addAll(
        round.map((strategy) => () => {
          open.concurrency = plan.slots() * OPEN_PER_JOB;
          return plan.measure(atStrategy(strategy), timeLimit);
        }),
      );
      found.push(...results);
    }
  }

  const words = strategiesToMeasure(options).filter((strategy) => !isThreshold(strategy));
  await inRounds(async () => [plan.current, ...(await nextInRange(plan, found)), ...words]);
  if (options.highThresholds) {
    const seconds = [plan.currentSeconds, ...found.map(({ measurement }) => measurement.seconds)];
    await inRounds(() => nextHigh(plan, found), timeLimitAfter(seconds));
  }
  return found;
}
