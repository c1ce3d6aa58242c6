import type { Report, Row } from '../../core/report.ts';
import { type LimitsAndWeights, toRow } from '../../core/sweep/rows.ts';
import { confirmed, untilConfirmed } from '../confirm.ts';
import { allMembers, type Current } from '../current.ts';
import type { Run } from '../run.ts';
import type { Tuning } from '../tuning.ts';
import { confirmWinners } from './confirm-winners.ts';
import { rowNeeds } from './row-needs.ts';
import { searchStrategies, type SweepPlan } from './search.ts';

export interface Sweep {
  readonly results: Row[];
  readonly path: Report['path'];
}

/** Measures what the search asks for, and confirms the winners. */
export function sweepStrategies(
  run: Pick<
    Run,
    'project' | 'options' | 'conditions' | 'sandbox' | 'runner' | 'shortcuts' | 'measure' | 'emit'
  >,
  current: Current,
  tuning: Tuning,
  rules: Promise<LimitsAndWeights>,
): Promise<Sweep> {
  const { project, options, measure, emit } = run;
  const ranking = rankingOf(run);
  const needs = rowNeeds(current, tuning, project, options);
  const plan: SweepPlan = {
    ...ranking,
    options,
    currentSeconds: current.seconds,
    toRow: async (measurement) => toRow(measurement, tuning.tuned, await rules),
    slots: run.sandbox.copies.slots,
    emit,
  };
  return untilConfirmed(run.shortcuts, async () => {
    const found = await searchStrategies(plan, (variant, timeLimit) =>
      measure(variant, { ...needs, timeLimit }),
    );
    const confirming = { measure, needs, allMembers: allMembers(project), toRow: plan.toRow };
    const checked = await confirmWinners(found, ranking, confirming);
    if (checked.kind === 'wrong shortcut') return checked;
    const builtTests = found.some(({ measurement }) => measurement.testCode !== undefined);
    const isFast = options.fastPath && tuning.scope === 'contracts' && !builtTests;
    return confirmed({ results: checked.value, path: isFast ? 'fast' : 'plain' });
  });
}

export const rankingOf = ({
  options,
  conditions,
  runner,
}: Pick<Run, 'options' | 'conditions' | 'runner'>) => ({
  current: conditions.current,
  calls: options.calls,
  shard: options.shard,
  runner: runner?.name ?? 'snforge',
});
