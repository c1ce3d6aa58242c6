import type { Measurement } from '../../core/measurement.ts';
import { pricingOf, strategiesToMeasure } from '../../core/options.ts';
import type { Report, Row } from '../../core/report.ts';
import { byStrategy, isThreshold } from '../../core/strategy.ts';
import { inferGaps } from '../../core/sweep/exhaustive.ts';
import { goalsOf, type Ranking } from '../../core/sweep/ranking.ts';
import { type LimitsAndWeights, toRow } from '../../core/sweep/rows.ts';
import type { Measurer } from '../measurer/measurer.ts';
import type { Run } from '../run.ts';
import { confirmWinners } from './confirm-winners.ts';
import { type MeasuredRow, searchStrategies, withTimeLimitAdvice } from './search.ts';

export interface Sweep {
  readonly results: Row[];
  readonly path: Report['path'];
  readonly warnings: string[];
  /** The measurements that the machine cut short. Their rows say nothing about their strategies. */
  readonly unfinished: readonly Measurement[];
}

export const rankingOf = ({ options, profileSettings, runner }: Run): Ranking => ({
  current: profileSettings.current,
  ...pricingOf(options),
  shard: options.shard,
  runner: runner?.name ?? 'snforge',
});

/** Measures what the search asks for, and confirms the winners. `rules` arrive with the current setting's tests. */
export async function sweepStrategies(
  run: Run,
  measurer: Measurer,
  rules: Promise<LimitsAndWeights>,
): Promise<Sweep> {
  const { options, emit } = run;
  const { tuning, current } = measurer;
  const ranking = rankingOf(run);
  const withRow = async (measurement: Measurement): Promise<MeasuredRow> => ({
    measurement,
    row: toRow(measurement, tuning.tuned, await rules),
  });

  const found = await searchStrategies({
    options,
    pricing: ranking,
    current: ranking.current,
    currentSeconds: current.seconds,
    goals: goalsOf(options.calls),
    budget: options.search === 'refine' ? options.budget : Infinity,
    slots: run.sandbox.copies.slots,
    onRound: (rows, done) => emit({ kind: 'planned', rows, done }),
    async measure(variant, timeLimit) {
      const measured = await measurer.row(variant, timeLimit);
      const result = await withRow(
        withTimeLimitAdvice(measured, timeLimit, options.timeoutSeconds),
      );
      const cached = result.measurement.cached ?? false;
      emit({ kind: 'measured', row: result.row, runner: ranking.runner, cached });
      return result;
    },
  });
  if (options.search === 'exhaustive') {
    const asked = strategiesToMeasure(options).filter(isThreshold);
    const built = found.filter(({ row }) => asked.some((strategy) => strategy === row.strategy));
    const inferred = inferGaps(built.map(({ measurement }) => measurement));
    found.push(...(await Promise.all(inferred.map(withRow))));
  }
  found.sort((a, b) => byStrategy(a.row, b.row));
  const confirmed = await confirmWinners(measurer, found, ranking, withRow);
  if (!confirmed) return sweepStrategies(run, measurer, rules);

  const measurements = confirmed.map(({ measurement }) => measurement);
  const builtTests = measurements.some(({ testCode }) => testCode !== undefined);
  return {
    results: confirmed.map(({ row }) => row),
    path: options.fastPath && tuning.scope === 'contracts' && !builtTests ? 'fast' : 'plain',
    warnings: measurements.flatMap(({ variant, shipped }) =>
      shipped && !shipped.ok
        ? `With every class at ${variant.strategy}, the gas of the calls could not be measured: ${shipped.failure.cause} (${shipped.failure.log})`
        : [],
    ),
    unfinished: measurements.filter(({ failure }) => failure?.blame === 'machine'),
  };
}
