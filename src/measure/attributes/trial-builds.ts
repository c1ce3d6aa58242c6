import type { BuildRequest } from '../../core/attribute-search/builder.ts';
import type { Aim, Trial } from '../../core/attribute-search/trial.ts';
import { nameOf } from '../../core/classes.ts';
import { feltsOf } from '../../core/limits.ts';
import { unique } from '../../core/lists.ts';
import type { Measurement } from '../../core/measurement.ts';
import type { Row } from '../../core/report.ts';
import { timeLimitAfter, isHighThreshold } from '../../core/sweep/high-thresholds.ts';
import { type LimitsAndWeights, toRow } from '../../core/sweep/rows.ts';
import { grouped } from '../../core/text.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import { allMembers, type Current } from '../current.ts';
import { classesNamed, type Needs } from '../measure.ts';
import type { Run } from '../run.ts';
import type { Tuning } from '../tuning.ts';

/** The project as it stands, and how its variants are ranked. */
export interface SearchStart {
  readonly current: Current & Pick<Measurement, 'code'>;
  readonly tuning: Tuning;
  readonly rules: LimitsAndWeights;
  readonly aim: Aim;
}

export const trialOf = (
  measurement: Measurement,
  { tuning, rules }: SearchStart,
): Omit<Trial, 'growth'> => ({
  ...toRow(measurement, tuning.tuned, rules),
  variant: measurement.variant,
  code: measurement.code ?? [],
});

export function describeTrial({ failure, contracts, gas, breaches, status }: Row): string {
  if (failure) return `${status} (${failure.log})`;
  return [
    `${grouped(feltsOf(contracts))} felts`,
    ...(gas === null ? [] : [`gas ${grouped(gas)}`]),
    ...(breaches.length > 0 ? ['over-limit'] : []),
  ].join(', ');
}

/** The gas with every contract at the variant, and test code as it is. */
export const contractGasNeeds = (project: Pick<Project, 'members'>, current: Current): Needs => ({
  known: current.classes,
  members: allMembers(project),
  gas: { current, varies: unique(current.classes.map(nameOf)) },
  shortcuts: true,
});

/** Gives the function that measures what the search asks for. */
export function trialMeasurer(
  { project, options, measure }: Pick<Run, 'project' | 'options' | 'measure'>,
  start: SearchStart,
): (request: BuildRequest) => Promise<Measurement> {
  const { current, tuning, aim } = start;
  const { classes } = current;
  const seconds = [current.seconds];

  async function measureRequest(
    { variant, wants, also = [] }: BuildRequest,
    timeLimit: number | undefined,
  ) {
    if (wants !== 'gas') {
      const names = unique([...tuning.tuned, ...also]);
      const code = wants === 'code' ? {} : undefined;
      return measure(variant, {
        ...classesNamed(classes, names),
        code,
        timeLimit,
        shortcuts: true,
      });
    }
    const needs = { ...contractGasNeeds(project, current), timeLimit };
    const withAllCode = () => measure(variant, { ...needs, gas: { current, varies: 'all code' } });
    if (tuning.scope === 'project') return withAllCode();
    const own = await measure(variant, needs);
    // A bound holds for the contracts, and also for what snforge will print once test code has changed too.
    const gasOf = (measurement: Measurement): number => trialOf(measurement, start).gas ?? Infinity;
    if (aim.maxGas === null || gasOf(own) > aim.maxGas) return own;
    const all = await withAllCode();
    return gasOf(all) > gasOf(own) ? all : own;
  }

  return async (request) => {
    const { strategy } = request.variant;
    const isHigh = options.highThresholds && isHighThreshold(strategy);
    const timeLimit = isHigh && request.wants !== 'code' ? timeLimitAfter(seconds) : undefined;
    const measurement = await measureRequest(request, timeLimit);
    if (!isHigh) seconds.push(measurement.seconds);
    return measurement;
  };
}
