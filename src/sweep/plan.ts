import { usageError } from '../core/errors.ts';
import { unique } from '../core/lists.ts';
import { featureList, type Plan } from '../core/options.ts';
import { compareStrategies } from '../core/strategy.ts';
import type { Lab } from './lab/lab.ts';
import { shareToMeasure } from './search.ts';

export function requireOptimizations({ conditions, options }: Lab): void {
  if (!conditions.skipsOptimizations) return;
  throw usageError(
    `The ${options.profile} profile has skip-optimizations = true, which rules out every strategy but "avoid".`,
    'Remove that setting, or choose another profile with --profile.',
  );
}

export function planOf(lab: Lab): Plan {
  requireOptimizations(lab);
  const { options, conditions } = lab;
  const { profile, contracts, packages, tests, search, out } = options;
  return {
    manifest: lab.project.manifest.path,
    profile,
    features: featureList(options.features),
    current: conditions.current,
    contracts,
    packages,
    tests,
    search,
    strategies: unique([...shareToMeasure(options), conditions.current]).sort(compareStrategies),
    budget: search === 'refine' ? options.budget : null,
    jobs: lab.slots(),
    apply: options.apply ?? null,
    out,
  };
}
