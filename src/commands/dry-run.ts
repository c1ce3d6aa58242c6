import { EXIT } from '../core/errors.ts';
import { unique } from '../core/lists.ts';
import {
  featureList,
  type Options,
  type Plan,
  type SearchOptions,
  strategiesToMeasure,
} from '../core/options.ts';
import { compareStrategies, type Strategy } from '../core/strategy.ts';
import type { Run } from '../measure/run.ts';
import { toJson } from '../render/json.ts';
import { planDocument } from '../render/plan.ts';
import { toTerminal } from '../render/terminal.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';

function strategiesOf(
  options: SearchOptions & Pick<Options, 'mode'>,
  current: Strategy,
): Strategy[] {
  if (options.mode === 'explain') return options.listed ? [...options.strategies] : [current];
  return unique([...strategiesToMeasure(options), current]).sort(compareStrategies);
}

function planOf({
  project,
  options,
  conditions,
  sandbox,
}: Pick<Run, 'project' | 'options' | 'conditions' | 'sandbox'>): Plan {
  const { mode, profile, contracts, packages, tests, search, out } = options;
  return {
    mode,
    manifest: project.manifest.path,
    profile,
    features: featureList(options.features),
    current: conditions.current,
    contracts,
    packages,
    tests: mode === 'explain' ? [] : tests,
    search,
    strategies: strategiesOf(options, conditions.current),
    highThresholds: options.highThresholds && mode !== 'explain',
    budget:
      mode === 'functions' || (mode === 'sweep' && search === 'refine') ? options.budget : null,
    jobs: sandbox.copies.slots(),
    apply: options.apply ?? null,
    out,
  };
}

/** `scarb-tune --dry-run`: prints what the run would do, and builds nothing. */
export async function dryRun(session: Session): Promise<number> {
  const { options } = session;
  const sizeOnly = options.sizeOnly || options.mode === 'explain';
  const plan = await inRun({ ...session, options: { ...options, sizeOnly } }, 0, (run) => {
    if (options.mode !== 'explain' || options.listed) requireOptimizations(run);
    return Promise.resolve(planOf(run));
  });
  await session.print((screen) =>
    options.format === 'json' ? toJson(plan) : toTerminal(planDocument(plan), screen),
  );
  return EXIT.done;
}
