import { type Baseline, BASELINE_FORMAT } from '../core/baseline.ts';
import { usageError } from '../core/errors.ts';
import { selects } from '../core/names.ts';
import { featureList } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import { measureAsIs } from './as-is.ts';
import { requireTests } from './filters.ts';
import { required } from './jobs/orders.ts';
import { DRIFT_WARNING } from './jobs/test-runs.ts';
import type { Context } from './lab/context.ts';
import type { Lab } from './lab/lab.ts';
import { sweep } from './sweep.ts';

/** The project as it stands, in the form of a baseline. */
export async function measureBaseline(lab: Lab): Promise<Baseline> {
  const { options, conditions } = lab;
  const measured = required(
    lab,
    await measureAsIs(lab, lab.root, { strategy: conditions.current }),
  );
  await requireTests(lab, measured);
  if (measured.drifts) lab.emit({ kind: 'warning', text: DRIFT_WARNING });
  return {
    format: BASELINE_FORMAT,
    toolchain: lab.versions,
    profile: options.profile,
    features: featureList(options.features),
    seed: lab.seed,
    trackedResource:
      options.snforgeFlags.find((flag) => flag.startsWith('--tracked-resource='))?.split('=')[1] ??
      conditions.trackedResource,
    strategy: conditions.current,
    contracts: measured.contracts.map(
      ({ path, sierraFelts, casmFelts, sierraBytes, casmBytes }) => ({
        path,
        sierraFelts,
        casmFelts,
        sierraBytes,
        casmBytes,
      }),
    ),
    tests: measured.tests,
  };
}

/** Under `--max-gap`, with a sweep too. */
export async function measureForGate(lab: Lab): Promise<{ measured: Baseline; report?: Report }> {
  const measured = await measureBaseline(lab);
  if (lab.options.maxGap === undefined) return { measured };
  if (measured.tests.length === 0) {
    throw usageError(
      '--max-gap compares gas, and the project has no snforge tests.',
      'Leave it out, or add a test.',
    );
  }
  return { measured, report: await sweep(lab) };
}

/** Whether this run answers for a baseline's test. One of a member that is gone still counts. */
export function answersFor({
  project,
  options,
}: Pick<Context, 'project' | 'options'>): (test: string) => boolean {
  const elsewhere = project.members
    .filter(({ name }) => !options.packages.includes(name))
    .flatMap(({ testCrates }) => testCrates);
  return (test) =>
    !options.sizeOnly &&
    selects(options, test) &&
    !elsewhere.some((crate) => test.startsWith(`${crate}::`));
}
