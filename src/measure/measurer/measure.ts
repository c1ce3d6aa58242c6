import {
  type Measurement,
  measurementSchema,
  succeeded,
  unmeasured,
} from '../../core/measurement.ts';
import { canonicalJson } from '../../core/text.ts';
import { sameVariant, type Variant } from '../../core/variant.ts';
import { remove } from '../../files/temp.ts';
import { restoreLog } from '../../sandbox/sandbox.ts';
import type { Build, BuildOptions } from '../build/build.ts';
import type { BuildJob } from '../build/member-builds.ts';
import type { Run } from '../run.ts';
import { type CurrentBuilds, type CurrentRequest, suiteOf } from './current.ts';
import { gasMeasurer, type GasRequest } from './variant-gas.ts';

/** A sweep with more rows than this builds them with shortcuts, and so builds its winners again anyway. */
const MOST_KEPT = 4;

/** A build's figures, as a measurement with no gas. */
export const withoutGas = (
  variant: Variant,
  { classes, shortcuts, seconds, cached }: Build,
): Measurement => ({ ...unmeasured(variant), classes, shortcuts, seconds, cached });

/** Builds a variant's classes, and runs the tests on them. A failure is a part of the result. */
export type Measure = (
  variant: Variant,
  classes: BuildOptions,
  gas: GasRequest,
  job?: Partial<BuildJob>,
) => Promise<Measurement>;

export function measureWith(run: Run, builds: CurrentBuilds, { tests }: CurrentRequest): Measure {
  const { cache, sandbox, runner } = run;
  const { current } = builds;
  const gas = runner && gasMeasurer(run, runner, builds);

  const isCurrent = (variant: Variant): boolean => sameVariant(variant, current.variant);

  /** By variant. Confirming a row that was built whole and ordinarily then needs no second build. */
  const keptRows = new Map<string, { build: Build; folder: string }>();
  const isWorthKeeping = ({ cached, shortcuts, classes }: Build): boolean =>
    !cached &&
    shortcuts.length === 0 &&
    classes.length === current.classes.length &&
    keptRows.size < MOST_KEPT;

  const measureAnew: Measure = async (variant, classes, request, job = {}) => {
    const key = canonicalJson(variant);
    const kept = classes.only ? undefined : keptRows.get(key);
    const folder = kept?.folder ?? sandbox.newFolder('classes');
    try {
      const areNeeded = async () => (await gas?.readsFiles(variant, request)) ?? false;
      const built = kept
        ? succeeded(kept.build)
        : await run.build(variant, classes, { ...job, files: { folder, areNeeded } });
      const hasFiles = await areNeeded();
      if (hasFiles && built.ok && !keptRows.has(key) && isWorthKeeping(built.value))
        keptRows.set(key, { build: built.value, folder });
      if (!built.ok) return { ...unmeasured(variant), failure: built.failure };
      const sizes = withoutGas(variant, built.value);
      if (!gas) return isCurrent(variant) ? { ...sizes, cached: current.cached } : sizes;

      const deployable = { classes: built.value.classes, folder };
      const tested = await gas.measure(variant, deployable, request, job.timeLimit);
      if (!tested.ok) return { ...sizes, cached: false, failure: tested.failure };
      const seconds = Math.max(sizes.seconds, tested.value.seconds);
      return { ...sizes, ...tested.value, seconds, cached: false };
    } finally {
      if (keptRows.get(key)?.folder !== folder) remove(folder);
    }
  };
  if (!gas) return measureAnew;

  return async (variant, classes, request, job) => {
    const key = [current.variant, tests, variant, classes, request];
    const stored = cache.tests.get(key, measurementSchema);
    if (stored && run.shortcuts.allows(stored.shortcuts)) {
      if (stored.failure) await restoreLog(sandbox, stored.failure);
      return { ...stored, cached: true };
    }
    const measured = await measureAnew(variant, classes, request, job);
    if (measured.failure?.repeatable !== false)
      cache.tests.set(key, measured, (await suiteOf(current)).reads);
    return measured;
  };
}
