import { nameOf, resolveExempt, sizesOf } from '../core/classes.ts';
import { type Baseline, BASELINE_FORMAT, type Standing } from '../core/gate/baseline.ts';
import { findBreaches, withExemptions } from '../core/limits.ts';
import { featureList } from '../core/options.ts';
import { trackedResourceOf } from '../toolchain/snforge/commands.ts';
import type { Current } from './current.ts';
import type { Run } from './run.ts';

/** The project as it stands, in the form of a baseline. */
export async function figuresForGate(
  run: Pick<Run, 'options' | 'conditions' | 'versions' | 'runner' | 'seed'>,
  current: Current,
): Promise<Standing> {
  const [{ classes }, suite] = [current, await current.suite];
  const { options, conditions, versions } = run;
  const sizes = sizesOf(classes);
  const exempt = resolveExempt(options.exempt, classes.map(nameOf), options.lenientExempt);
  const baseline: Baseline = {
    format: BASELINE_FORMAT,
    toolchain: versions,
    runner: run.runner?.name ?? 'snforge',
    profile: options.profile,
    features: featureList(options.features),
    seed: run.seed,
    trackedResource: trackedResourceOf(
      options.snforgeFlags,
      conditions.trackedResource,
      versions.snforge,
    ),
    strategy: conditions.current,
    contracts: sizes.map(({ path, sierraFelts, casmFelts, sierraBytes, casmBytes }) => ({
      path,
      sierraFelts,
      casmFelts,
      sierraBytes,
      casmBytes,
    })),
    tests: suite.tests,
  };
  return {
    baseline,
    classes,
    breaches: findBreaches(withExemptions(sizes, exempt), options.limits, options.headroom),
    leftOut: suite.leftOut,
  };
}
