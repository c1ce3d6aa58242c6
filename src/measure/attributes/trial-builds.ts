import type { BuildRequest } from '../../core/attribute-search/builder.ts';
import type { Objective, Trial } from '../../core/attribute-search/trial.ts';
import type { ClassCode } from '../../core/explain/class-code.ts';
import { feltsOf } from '../../core/limits.ts';
import { unique } from '../../core/lists.ts';
import type { Measurement } from '../../core/measurement.ts';
import type { Row } from '../../core/report.ts';
import { type Basis, rankedGas } from '../../core/sweep/basis.ts';
import { unfinishedRowsError } from '../../core/sweep/findings.ts';
import { isHighThreshold, timeLimitAfter } from '../../core/sweep/high-thresholds.ts';
import { type RowRules, toRow } from '../../core/sweep/rows.ts';
import { grouped } from '../../core/text.ts';
import type { Variant } from '../../core/variant.ts';
import { selectClasses } from '../build/select.ts';
import { measureSizes } from '../measurer/measure.ts';
import type { Measurer } from '../measurer/measurer.ts';
import type { Run } from '../run.ts';
import { measureIfWorthARow } from '../sweep/high-threshold.ts';
import type { GeneratedFiles } from './generated-files.ts';

/** The project's measurer, and how its variants are ranked. */
export interface SearchStart {
  readonly measurer: Measurer;
  readonly rules: RowRules;
  readonly objective: Objective;
  readonly generated: GeneratedFiles;
}

type TrialMeasurement = Measurement & { readonly code?: readonly ClassCode[] };

export const trialOf = (
  measurement: TrialMeasurement,
  { measurer, rules }: Pick<SearchStart, 'measurer' | 'rules'>,
): Trial => ({
  ...toRow(measurement, measurer.tuning.tuned, rules),
  variant: measurement.variant,
  code: measurement.code ?? [],
  growth: 0,
});

/** The search would go on as if the variant were a bad one, and write a runner-up. */
export function requireFinishedRow(row: Row): void {
  const error = unfinishedRowsError([row]);
  if (error) throw error;
}

export function describeTrial(row: Row, basis: Basis): string {
  const { failure, contracts, breaches, status } = row;
  const gas = rankedGas(row, basis);
  if (failure) return `${status} (${failure.log})`;
  return [
    `${grouped(feltsOf(contracts))} felts`,
    ...(gas === null ? [] : [`${basis === 'entryPoints' ? 'call gas' : 'gas'} ${grouped(gas)}`]),
    ...(breaches.length > 0 ? ['over-limit'] : []),
  ].join(', ');
}

/** Gives the function that measures what the search asks for. */
export function trialMeasurer(
  run: Run,
  start: SearchStart,
): (request: BuildRequest) => Promise<TrialMeasurement> {
  const { measurer, objective } = start;
  const { current, tuning } = measurer;
  const seconds = [current.seconds];

  async function measureGas(variant: Variant, timeLimit: number | undefined) {
    const withAllCode = () => measurer.row(variant, { varies: 'all code', timeLimit });
    if (tuning.scope === 'project') return withAllCode();
    const own = await measurer.row(variant, { varies: 'every class', timeLimit });
    if (objective.basis === 'entryPoints') return own;
    // A bound holds for the contracts, and also for what snforge will print once test code has changed too.
    const gasOf = (measurement: Measurement): number => trialOf(measurement, start).gas ?? Infinity;
    if (objective.maxGas === null || gasOf(own) > objective.maxGas) return own;
    const all = await withAllCode();
    return gasOf(all) > gasOf(own) ? all : own;
  }

  return async ({ variant, wants, also = [] }) => {
    const isHigh = run.options.highThresholds && isHighThreshold(variant.strategy);
    const timeLimit = isHigh && wants !== 'code' ? timeLimitAfter(seconds) : undefined;
    const classes = {
      ...selectClasses(current.classes, unique([...tuning.tuned, ...also])),
      debugInfo: wants === 'code' ? {} : undefined,
    };
    const whole = () =>
      wants === 'gas'
        ? measureGas(variant, timeLimit)
        : measureSizes(run, variant, classes, { timeLimit });
    const measurement = await measureIfWorthARow(run, measurer, { variant, timeLimit }, whole);
    if (!isHigh) seconds.push(measurement.seconds);
    return measurement;
  };
}
