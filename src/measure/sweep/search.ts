import PQueue from 'p-queue';
import type { Emit } from '../../core/events.ts';
import { unique } from '../../core/lists.ts';
import type { Measurement } from '../../core/measurement.ts';
import { type GoalOptions, type SearchOptions, strategiesToMeasure } from '../../core/options.ts';
import type { Row, Runner } from '../../core/report.ts';
import { byStrategy, isThreshold, type Strategy } from '../../core/strategy.ts';
import { inferGaps, nextExhaustive } from '../../core/sweep/exhaustive.ts';
import {
  budgetForHigh,
  nextHighThresholds,
  timeLimitAfter,
} from '../../core/sweep/high-thresholds.ts';
import { goalsOf } from '../../core/sweep/ranking.ts';
import { nextRefine } from '../../core/sweep/refine.ts';
import { atStrategy, type Variant } from '../../core/variant.ts';

/** Built variants keep their classes on disk until their tests have run. This bounds how many. */
const OPEN_PER_JOB = 8;

export interface MeasuredRow {
  readonly measurement: Measurement;
  readonly row: Row;
}

export interface SweepPlan {
  readonly options: SearchOptions & Pick<GoalOptions, 'calls'>;
  readonly current: Strategy;
  /** How long the current setting took to build. */
  readonly currentSeconds: number;
  readonly runner: Runner;
  readonly toRow: (measurement: Measurement) => Promise<Row>;
  readonly slots: () => number;
  readonly emit: Emit;
}

function nextInRange(
  { options, current }: SweepPlan,
  found: readonly MeasuredRow[],
): readonly Strategy[] {
  const thresholds = strategiesToMeasure(options).filter(isThreshold);
  const [min, max] = [thresholds[0], thresholds.at(-1)];
  if (min === undefined || max === undefined) return [];
  const goesAbove = options.search === 'refine' && options.openEnded;
  const inRange = found.filter(
    ({ row: { strategy } }) =>
      isThreshold(strategy) &&
      strategy >= min &&
      (strategy <= max || (goesAbove && strategy !== current)),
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
          ...options,
          min,
          max,
          budget: options.budget - (options.highThresholds ? budgetForHigh(options.budget) : 0),
        },
        inRange.map(({ row }) => row),
      );
  }
}

function nextHigh({ options, current }: SweepPlan, found: readonly MeasuredRow[]): number[] {
  const rows = found.map(({ row }) => row);
  const next = nextHighThresholds(rows, goalsOf(options.calls), options.calls);
  if (options.search !== 'refine') return next;
  const built = rows.filter(({ strategy }) => isThreshold(strategy) && strategy !== current);
  return next.slice(0, Math.max(0, options.budget - built.length));
}

/** Measures round after round, until the search asks for no more. Gives a row for each strategy. */
export async function searchStrategies(
  plan: SweepPlan,
  measure: (variant: Variant, timeLimit: number | undefined) => Promise<Measurement>,
): Promise<MeasuredRow[]> {
  const { options, emit } = plan;
  const asked = strategiesToMeasure(options);
  const withRow = async (measurement: Measurement): Promise<MeasuredRow> => ({
    measurement,
    row: await plan.toRow(measurement),
  });

  const found: MeasuredRow[] = [];
  const open = new PQueue();
  /** Measures those that `next` asks for, until it asks for none that is new. */
  async function inRounds(next: () => readonly Strategy[], timeLimit?: number): Promise<void> {
    for (;;) {
      const have = new Set(found.map(({ row }) => row.strategy));
      const round = unique(next()).filter((strategy) => !have.has(strategy));
      if (round.length === 0) return;
      emit({ kind: 'planned', rows: found.length + round.length, done: found.length });
      await open.addAll(
        round.map((strategy) => async () => {
          open.concurrency = plan.slots() * OPEN_PER_JOB;
          const result = await withRow(await measure(atStrategy(strategy), timeLimit));
          found.push(result);
          const cached = result.measurement.cached ?? false;
          emit({ kind: 'measured', row: result.row, runner: plan.runner, cached });
        }),
      );
    }
  }

  const words = asked.filter((strategy) => !isThreshold(strategy));
  await inRounds(() => [plan.current, ...nextInRange(plan, found), ...words]);
  if (options.highThresholds) {
    const seconds = [plan.currentSeconds, ...found.map(({ measurement }) => measurement.seconds)];
    await inRounds(() => nextHigh(plan, found), timeLimitAfter(seconds));
  }

  const thresholds = found
    .filter(({ row: { strategy } }) => isThreshold(strategy) && asked.includes(strategy))
    .map(({ measurement }) => measurement);
  const inferred = options.search === 'exhaustive' ? inferGaps(thresholds) : [];
  return [...found, ...(await Promise.all(inferred.map(withRow)))].sort((a, b) =>
    byStrategy(a.row, b.row),
  );
}
