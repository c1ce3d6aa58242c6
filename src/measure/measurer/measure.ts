import type { ClassCode } from '../../core/explain/class-code.ts';
import { type Measurement, measurementSchema, unmeasured } from '../../core/measurement.ts';
import { sameVariant, type Variant } from '../../core/variant.ts';
import { restoreLog } from '../../sandbox/sandbox.ts';
import { buildFigures, type BuildOptions } from '../build/build.ts';
import type { Schedule } from '../build/member-builds.ts';
import type { Run } from '../run.ts';
import { type Current, type CurrentRequest, suiteOf } from './current.ts';
import { gasMeasurer, type GasRequest, withoutGas } from './variant-gas.ts';

/** Builds some classes at a variant, and runs no test. A failure is a part of the result. */
export async function measureSizes(
  run: Run,
  variant: Variant,
  classes: BuildOptions,
  schedule?: Partial<Schedule>,
): Promise<Measurement & { readonly code: readonly ClassCode[] }> {
  const built = await buildFigures(run, variant, classes, schedule);
  if (!built.ok) return { ...unmeasured(variant), failure: built.failure, code: [] };
  return { ...withoutGas(variant, built.value), code: built.value.code };
}

/** Builds a variant's classes, and runs the tests on them. A failure is a part of the result. */
export type Measure = (
  variant: Variant,
  classes: BuildOptions,
  gas: GasRequest,
  schedule?: Partial<Schedule>,
) => Promise<Measurement>;

/** Only this remembers the gas of a variant. */
export function measureWith(run: Run, current: Current, { tests }: CurrentRequest): Measure {
  const { cache, sandbox, runner } = run;
  if (!runner) {
    return async (variant, classes, _, schedule) => {
      const sizes = await measureSizes(run, variant, classes, schedule);
      return sameVariant(variant, current.variant) ? { ...sizes, cached: current.cached } : sizes;
    };
  }

  const measureGas = gasMeasurer(run, runner, current);
  const measure: Measure = async (variant, classes, request, schedule) => {
    const built = await run.build(variant, classes, schedule);
    if (!built.ok) return { ...unmeasured(variant), failure: built.failure };
    try {
      return await measureGas(variant, built.value, request, schedule?.timeLimit);
    } finally {
      built.value.discard();
    }
  };

  return async (variant, classes, request, schedule) => {
    const key = [current.variant, tests, variant, classes, request];
    const stored = cache.tests.get(key, measurementSchema);
    if (stored && run.shortcuts.allows(stored.shortcuts)) {
      if (stored.failure) await restoreLog(sandbox, stored.failure);
      return { ...stored, cached: true };
    }
    const measured = await measure(variant, classes, request, schedule);
    if (measured.failure?.repeatable !== false)
      cache.tests.set(key, measured, (await suiteOf(current)).reads);
    return measured;
  };
}
