import { unique } from '../core/lists.ts';
import { featureList, type Plan, strategiesToMeasure } from '../core/options.ts';
import { compareStrategies } from '../core/strategy.ts';
import type { Run } from '../measure/run.ts';

/** What `--dry-run` prints. */
export function planOf({ project, options, conditions, sandbox }: Run): Plan {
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
    budget: search === 'refine' ? options.budget : null,
    jobs: sandbox.copies.slots(),
    apply: options.apply ?? null,
    out,
  };
}
