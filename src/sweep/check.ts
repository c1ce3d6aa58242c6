import { type Baseline, BASELINE_FORMAT } from '../core/baseline.ts';
import { selects } from '../core/names.ts';
import { featureList } from '../core/options.ts';
import type { Context } from './context.ts';
import { measureAsIs } from './as-is.ts';
import { required } from './orders.ts';
import type { Lab } from './lab.ts';
import { requireTests } from './filters.ts';
import { DRIFT_WARNING } from './test-runs.ts';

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
