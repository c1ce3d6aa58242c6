import PQueue from 'p-queue';
import type { Emit } from '../core/events.ts';
import { unique } from '../core/lists.ts';
import type { Measurement } from '../core/measurement.ts';
import { type Options, strategiesToMeasure } from '../core/options.ts';
import type { Row, Runner } from '../core/report.ts';
import { byStrategy, isThreshold, type Strategy } from '../core/strategy.ts';
import { inferGaps, nextExhaustive } from '../core/sweep/exhaustive.ts';
import { nextRefine } from '../core/sweep/refine.ts';
import { type LimitsAndWeights, toRow } from '../core/sweep/rows.ts';
import { atStrategy } from '../core/variant.ts';
import type { Measurer } from './measure.ts';

/** Built variants keep their classes on disk until their tests have run. This bounds how many. */
const OPEN_PER_JOB = 8;

export interface Found {
  readonly measurement: Measurement;
  readonly row: Row;
}

interface Search {
  readonly options: Pick<
    Options,
    'search' | 'strategies' | 'shard' | 'budget' | 'calls' | 'openEnded'
  >;
  readonly current: Strategy;
  readonly runner: Runner;
  readonly slots: () => number;
  readonly emit: Emit;
  /** What the same sweep advised when it last ran. */
  readonly earlierWinners: readonly Strategy[];
  /** Starts the builds that will confirm the smallest of these rows. */
  readonly confirmAhead: (found: readonly Found[]) => void;
}

function nextRound(
  { options, current }: Search,
  found: readonly Found[],
  defersOthers: boolean,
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
        defersOthers,
      );
    case 'refine':
      return nextRefine(
        { ...options, min, max },
        inRange.map(({ row }) => row),
      );
  }
}

/** Measures round after round, until the search asks for no more. Gives a row for each strategy. */
export async function search(
  plan: Search,
  { measure, tuning }: Pick<Measurer, 'measure' | 'tuning'>,
  terms: Promise<LimitsAndWeights>,
): Promise<Found[]> {
  const { options, emit } = plan;
  const asked = strategiesToMeasure(options);
  const thresholds = asked.filter(isThreshold);
  // It mostly has the lowest gas.
  const highest = thresholds.at(-1);

  /** So that a row does not show how it was built, it lists no deferred contract that fits. */
  async function judged(measurement: Measurement): Promise<Found> {
    const row = toRow(measurement, await terms);
    const breaks = row.otherContracts.some(({ path }) =>
      row.breaches.some(({ contract }) => contract === path),
    );
    return {
      measurement,
      row: tuning.defersOthers && !breaks ? { ...row, otherContracts: [] } : row,
    };
  }

  const found: Found[] = [];
  const open = new PQueue();
  let round = unique([
    plan.current,
    ...nextRound(plan, found, tuning.defersOthers),
    ...asked.filter((strategy) => !isThreshold(strategy)),
  ]);
  while (round.length > 0) {
    emit({ kind: 'planned', rows: found.length + round.length, done: found.length });
    const pending = new Set<Strategy | undefined>(round);
    // Likely winners go first, so that their confirming builds run beside the rest.
    const ordered = unique([...plan.earlierWinners.filter((one) => pending.has(one)), ...round]);
    await open.addAll(
      ordered.map((strategy) => async () => {
        open.concurrency = plan.slots() * OPEN_PER_JOB;
        const { measurement, cached } = await measure(atStrategy(strategy), strategy === highest);
        const result = await judged(measurement);
        found.push(result);
        emit({ kind: 'measured', row: result.row, runner: plan.runner, cached });
        pending.delete(strategy);
        if (cached) return;
        if (plan.earlierWinners.includes(strategy)) plan.confirmAhead([result]);
        // With only the highest threshold still to come, a job slot is free.
        const isLast = options.search === 'grid' && pending.size === 1 && pending.has(highest);
        if (isLast && plan.slots() > 1) plan.confirmAhead(found);
      }),
    );
    const have = new Set(found.map(({ row }) => row.strategy));
    round = nextRound(plan, found, tuning.defersOthers).filter((strategy) => !have.has(strategy));
  }

  const built = found
    .map(({ measurement }) => measurement)
    .filter(({ strategy }) => thresholds.some((at) => at === strategy));
  const inferred =
    options.search === 'exhaustive'
      ? await Promise.all(inferGaps(built, tuning.defersOthers).map(judged))
      : [];
  return [...found, ...inferred].sort((a, b) => byStrategy(a.row, b.row));
}
