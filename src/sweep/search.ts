import PQueue from 'p-queue';
import { inferGaps, nextExhaustive } from '../core/exhaustive.ts';
import { unique } from '../core/lists.ts';
import type { Measurement } from '../core/measurement.ts';
import type { Options } from '../core/options.ts';
import { nextRefine } from '../core/refine.ts';
import type { Row } from '../core/report.ts';
import { shareOf } from '../core/shards.ts';
import { isThreshold, type Strategy } from '../core/strategy.ts';
import type { Lab } from './lab/lab.ts';
import type { Measured } from './measurer.ts';

/** Built strategies keep their classes on disk until their tests have run. This bounds how many. */
const OPEN_PER_JOB = 8;

export const shareToMeasure = ({ strategies, shard }: Options): readonly Strategy[] =>
  shard ? shareOf(strategies, shard) : strategies;

/** Measures round after round, until the search asks for no more. */
export async function search(
  lab: Lab,
  measure: (strategy: Strategy) => Promise<Measured>,
  toRow: (measurement: Measurement) => Promise<Row>,
): Promise<Measurement[]> {
  const { options, emit } = lab;
  const share = shareToMeasure(options);
  const thresholds = share.filter(isThreshold);
  const [min = 0, max = 0] = [thresholds[0], thresholds.at(-1)];
  const found = new Map<Strategy, { measurement: Measurement; row: Row }>();
  const inRange = () =>
    [...found].flatMap(([strategy, result]) =>
      isThreshold(strategy) && strategy >= min && strategy <= max ? { strategy, ...result } : [],
    );
  const built = () =>
    new Map(inRange().map(({ strategy, measurement }) => [strategy, measurement]));

  function nextRound(): readonly Strategy[] {
    if (thresholds.length === 0) return [];
    switch (options.search) {
      case 'grid':
        return thresholds;
      case 'exhaustive':
        return nextExhaustive(min, max, built());
      case 'refine':
        return nextRefine(
          { min, max, budget: options.budget, calls: options.calls },
          inRange().map(({ row }) => row),
        );
    }
  }

  const open = new PQueue();
  let round = unique([
    lab.conditions.current,
    ...nextRound(),
    ...share.filter((strategy) => !isThreshold(strategy)),
  ]);
  while (round.length > 0) {
    emit({ kind: 'planned', rows: found.size + round.length });
    await open.addAll(
      round.map((strategy) => async () => {
        open.concurrency = lab.slots() * OPEN_PER_JOB;
        const { measurement, cached } = await measure(strategy);
        const row = await toRow(measurement);
        found.set(strategy, { measurement, row });
        emit({ kind: 'measured', row, cached });
      }),
    );
    round = nextRound().filter((strategy) => !found.has(strategy));
  }
  const measured = [...found.values()].map(({ measurement }) => measurement);
  return options.search === 'exhaustive' ? [...measured, ...inferGaps(built())] : measured;
}
