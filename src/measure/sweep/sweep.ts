import { inBackground } from '../../core/lists.ts';
import type { Measurement } from '../../core/measurement.ts';
import { type SearchOptions, strategiesToMeasure } from '../../core/options.ts';
import type { Row } from '../../core/report.ts';
import { byStrategy, isThreshold } from '../../core/strategy.ts';
import { inferGaps } from '../../core/sweep/exhaustive.ts';
import { goalsOf, type Ranking } from '../../core/sweep/ranking.ts';
import { type RowRules, toRow } from '../../core/sweep/rows.ts';
import type { Tuning } from '../../core/tuning.ts';
import type { Measurer } from '../measurer/measurer.ts';
import type { Run } from '../run.ts';
import { confirmWinners } from './confirm-winners.ts';
import { measureIfWorthARow } from './high-threshold.ts';
import { type MeasuredRow, searchStrategies } from './search.ts';

export interface Sweep {
  readonly results: Row[];
  readonly warnings: string[];
}

export const rankingOf = (
  { options, profileSettings, runner }: Run,
  { basis }: RowRules,
): Ranking => ({
  current: profileSettings.current,
  basis,
  calls: options.calls,
  shard: options.shard,
  runner: runner?.name ?? 'snforge',
});

/** High thresholds are tried because they can shrink a class, so a library needs none. */
export const triesHighThresholds = (
  { highThresholds }: SearchOptions,
  { tuned }: Tuning,
): boolean => highThresholds && tuned.length > 0;

/** Measures what the search asks for, and confirms the winners. `rules` arrive with the current setting's tests. */
export async function sweepStrategies(
  run: Run,
  measurer: Measurer,
  rules: Promise<RowRules>,
): Promise<Sweep> {
  const { options, emit } = run;
  const { tuning, current } = measurer;
  const ranking = inBackground(rules.then((known) => rankingOf(run, known)));
  const withRow = async (measurement: Measurement): Promise<MeasuredRow> => ({
    measurement,
    row: toRow(measurement, tuning.tuned, await rules),
  });

  const found = await searchStrategies({
    options: { ...options, highThresholds: triesHighThresholds(options, tuning) },
    pricing: ranking,
    current: run.profileSettings.current,
    currentSeconds: current.seconds,
    goals: goalsOf(options.calls),
    budget: options.search === 'refine' ? options.budget : Infinity,
    slots: run.sandbox.copies.slots,
    onRound: (rows, done) => emit({ kind: 'planned', rows, done }),
    async measure(variant, timeLimit) {
      const whole = () => measurer.row(variant, { timeLimit });
      const result = await withRow(
        await measureIfWorthARow(run, measurer, { variant, timeLimit }, whole),
      );
      const cached = result.measurement.cached ?? false;
      emit({ kind: 'measured', row: result.row, runner: (await ranking).runner, cached });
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
  const confirmed = await confirmWinners(run, measurer, found, await ranking, withRow);
  if (!confirmed) return sweepStrategies(run, measurer, rules);

  const measurements = confirmed.map(({ measurement }) => measurement);
  return {
    results: confirmed.map(({ row }) => row),
    warnings: measurements.flatMap(({ variant, shipped }) =>
      shipped && !shipped.ok
        ? `With every class at ${variant.strategy}, the gas of the calls could not be measured: ${shipped.failure.cause} (${shipped.failure.log})`
        : [],
    ),
  };
}
