import { nameOf, resolveExempt, sizesOf } from '../core/classes.ts';
import { usageError } from '../core/errors.ts';
import { grownFunctions } from '../core/explain/differences.ts';
import { type Baseline, BASELINE_FORMAT, type Standing } from '../core/gate/baseline.ts';
import type { Growth } from '../core/gate/gate.ts';
import { findBreaches, withExemptions } from '../core/limits.ts';
import type { ContractClass } from '../core/measurement.ts';
import { selects } from '../core/names.ts';
import { featureList } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import { atStrategy } from '../core/variant.ts';
import { explainVariant } from '../measure/explain.ts';
import { openMeasurer } from '../measure/measure.ts';
import { measureProject } from '../measure/ordinary.ts';
import { required } from '../measure/required.ts';
import type { Run } from '../measure/run.ts';
import type { Suite } from '../measure/tests/suite.ts';
import { trackedResourceOf } from '../toolchain/snforge/commands.ts';
import { requireOptimizations, sweep } from './sweep.ts';

function standingOf(
  run: Run,
  { classes, suite }: { classes: readonly ContractClass[]; suite: Suite },
): Standing {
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

/** The project as it stands, in the form of a baseline. */
export const measureStanding = async (run: Run): Promise<Standing> =>
  standingOf(run, await measureProject(run, { needsTests: true }));

/** Under `--max-gap` there is a sweep too, whose current setting is what the gate compares. */
export async function measureForGate(run: Run): Promise<{ standing: Standing; report?: Report }> {
  if (run.options.maxGap === undefined) return { standing: await measureStanding(run) };
  requireOptimizations(run);
  const measurer = await openMeasurer(run);
  const requireGas = async (): Promise<Standing> => {
    const current = await measurer.current;
    if (current.suite.tests.length > 0) return standingOf(run, current);
    throw usageError(
      '--max-gap compares gas, and no test gives any.',
      'Leave it out, or add a test.',
    );
  };
  const [standing, report] = await Promise.all([requireGas(), sweep(run, measurer)]);
  return { standing, report };
}

/** Whether this run answers for a baseline's test. One of a member that is gone still counts. */
export function answersFor({
  project,
  options,
}: Pick<Run, 'project' | 'options'>): (test: string) => boolean {
  const elsewhere = project.members
    .filter(({ name }) => !options.packages.includes(name))
    .flatMap(({ testCrates }) => testCrates);
  return (test) =>
    !options.sizeOnly &&
    selects(options, test) &&
    !elsewhere.some((crate) => test.startsWith(`${crate}::`));
}

/** What the gate compares. */
export interface Sides {
  readonly before: Baseline;
  readonly standing: Standing;
  readonly report?: Report;
  readonly grown: Growth[];
}

/** Measures a revision, and finds the functions that have grown in each class that has. */
export async function compareWithRevision(
  then: Run,
  now: Run,
  standing: Standing,
): Promise<Pick<Sides, 'before' | 'grown'>> {
  const { baseline: before, classes } = standingOf(
    then,
    await measureProject(then, { needsTests: false }),
  );
  const larger = sizesOf(standing.classes)
    .filter((size) =>
      before.contracts.some(
        ({ path, casmFelts }) => path === size.path && casmFelts < size.casmFelts,
      ),
    )
    .map(({ path }) => path);
  if (larger.length === 0) return { before, grown: [] };

  const explained = async (run: Run, known: readonly ContractClass[]) =>
    required(
      run.options,
      await explainVariant(run, atStrategy(run.conditions.current), known, larger),
    );
  const [old, current] = await Promise.all([
    explained(then, classes),
    explained(now, standing.classes),
  ]);
  const grown = current.flatMap((explanation) => {
    const earlier = old.find(({ path }) => path === explanation.path);
    return earlier
      ? { contract: explanation.path, functions: grownFunctions(earlier, explanation) }
      : [];
  });
  return { before, grown };
}
