import { EXIT } from '../core/errors.ts';
import { unique } from '../core/lists.ts';
import { featureList, type Plan, strategiesToMeasure } from '../core/options.ts';
import { compareStrategies } from '../core/strategy.ts';
import type { Run } from '../measure/run.ts';
import { toJson } from '../render/json.ts';
import { planDocument } from '../render/plan.ts';
import { toTerminal } from '../render/terminal.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';

function planOf({
  project,
  options,
  conditions,
  sandbox,
}: Pick<Run, 'project' | 'options' | 'conditions' | 'sandbox'>): Plan {
  const { profile, contracts, packages, tests, search, out } = options;
  return {
    manifest: project.manifest.path,
    profile,
    features: featureList(options.features),
    current: conditions.current,
    contracts,
    packages,
    tests,
    search,
    strategies: unique([...strategiesToMeasure(options), conditions.current]).sort(
      compareStrategies,
    ),
    highThresholds: options.highThresholds,
    budget: search === 'refine' ? options.budget : null,
    jobs: sandbox.copies.slots(),
    apply: options.apply ?? null,
    out,
  };
}

/** `scarb-tune --dry-run`: prints what the run would do, and builds nothing. */
export async function dryRun(session: Session): Promise<number> {
  const plan = await inRun(session, 0, (run) => {
    requireOptimizations(run);
    return Promise.resolve(planOf(run));
  });
  await session.print((screen) =>
    session.options.format === 'json' ? toJson(plan) : toTerminal(planDocument(plan), screen),
  );
  return EXIT.done;
}
