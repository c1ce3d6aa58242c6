import PQueue from 'p-queue';
import type { Emit } from '../../core/events.ts';
import { unique } from '../../core/lists.ts';
import type { Measurement } from '../../core/measurement.ts';
import { type GoalOptions, type SearchOptions, strategiesToMeasure } from '../../core/options.ts';
import type { Row, Runner } from '../../core/report.ts';
import { byStrategy, isThreshold, type Strategy } from '../../core/strategy.ts';
import { inferGaps, nextExhaustive } from '../../core/sweep/exhaustive.ts';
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
  readonly runner: Runner;
  readonly toRow: (measurement: Measurement) => Promise<Row>;
  readonly slots: () => number;
  readonly emit: Emit;
}

function nextRound(
  { options, current }: SweepPlan,
  found: readonly MeasuredRow[],
): readonly Strategy[] {
  const thresholds = strategiesToMeasure(options).filter(isThreshold);
  const [min, max] = [thresholds[0], thresholds.at(-1)];
  if (min === undefined || max === undefined) return [];
  const climbs = options.search === 'refine' && options.openEnded;
  const inRange = found.filter(
    ({ row: { strategy } }) =>
      isThreshold(strategy) &&
      strategy >= min &&
      (strategy <= max || (climbs && strategy !== current)),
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
        { ...options, min, max },
        inRange.map(({ row }) => row),
      );
  }
}

/** Measures round after round, until the search asks for no more. Gives a row for each strategy. */
export async function searchStrategies(
  plan: SweepPlan,
  measure: (variant: Variant) => Promise<Measurement>,
): Promise<MeasuredRow[]> {
  const { options, emit } = plan;
  const asked = strategiesToMeasure(options);
  const withRow = async (measurement: Measurement): Promise<MeasuredRow> => ({
    measurement,
    row: await plan.toRow(measurement),
  });

  const found: MeasuredRow[] = [];
  const open = new PQueue();
  const words = asked.filter((strategy) => !isThreshold(strategy));
  let round = unique([plan.current, ...nextRound(plan, found), ...words]);
  while (round.length > 0) {
    emit({ kind: 'planned', rows: found.length + round.length, done: found.length });
    await open.addAll(
      round.map((strategy) => async () => {
        open.concurrency = plan.slots() * OPEN_PER_JOB;
        const result = await withRow(await measure(atStrategy(strategy)));
        found.push(result);
        const cached = result.measurement.cached ?? false;
        emit({ kind: 'measured', row: result.row, runner: plan.runner, cached });
      }),
    );
    const have = new Set(found.map(({ row }) => row.strategy));
    round = nextRound(plan, found).filter((strategy) => !have.has(strategy));
  }

  const thresholds = found
    .filter(({ row: { strategy } }) => isThreshold(strategy) && asked.includes(strategy))
    .map(({ measurement }) => measurement);
  const inferred = options.search === 'exhaustive' ? inferGaps(thresholds) : [];
  return [...found, ...(await Promise.all(inferred.map(withRow)))].sort((a, b) =>
    byStrategy(a.row, b.row),
  );
}
