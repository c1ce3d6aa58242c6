import { unique } from '../core/lists.ts';
import { lastSegment, requirePath } from '../core/names.ts';
import {
  featureList,
  type Options,
  type DryRun,
  type SearchOptions,
  strategiesToMeasure,
} from '../core/options.ts';
import { compareStrategies, type Strategy } from '../core/strategy.ts';
import type { Run } from '../measure/run.ts';
import { contractNamesIn } from '../toolchain/contract-names.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';

const isSearch = (mode: Options['mode']): boolean => mode === 'sweep' || mode === 'functions';

function strategiesOf(
  options: SearchOptions & Pick<Options, 'mode'>,
  current: Strategy,
): Strategy[] {
  if (options.mode === 'split') return [current];
  if (options.mode === 'explain') return options.listed ? [...options.strategies] : [current];
  return unique([...strategiesToMeasure(options), current]).sort(compareStrategies);
}

function planOf({ project, options, profileSettings, sandbox }: Run): DryRun {
  const { mode, profile, contracts, packages, tests, search, out } = options;
  return {
    mode,
    manifest: project.manifest.path,
    profile,
    features: featureList(options.features),
    current: profileSettings.current,
    contracts,
    packages,
    tests: isSearch(mode) ? tests : [],
    search,
    strategies: strategiesOf(options, profileSettings.current),
    highThresholds: options.highThresholds && isSearch(mode),
    budget:
      mode === 'functions' || mode === 'split' || (mode === 'sweep' && search === 'refine')
        ? options.budget
        : null,
    jobs: sandbox.copies.slots(),
    apply: options.apply ?? null,
    out,
  };
}

/** Without a build, only the last segment of a contract's path can be checked. */
function requireKnownContracts({ project, options, sandbox }: Run): void {
  const words = [...options.contracts, ...(options.lenientExempt ? [] : options.exempt)];
  const names = words.length > 0 ? contractNamesIn(project, sandbox.metadata) : undefined;
  if (!names) return;
  for (const word of words) requirePath('contract', lastSegment(word.replace(/@.*/, '')), names);
}

/** `scarb-tune --dry-run`: finds out what the run would do, and builds nothing. */
export function dryRun(session: Session): Promise<DryRun> {
  const { mode, listed, sizeOnly } = session.options;
  return inRun(session, { runsTests: !sizeOnly && isSearch(mode) }, (run) => {
    if (isSearch(mode) || (mode === 'explain' && listed)) requireOptimizations(run);
    requireKnownContracts(run);
    return Promise.resolve(planOf(run));
  });
}
