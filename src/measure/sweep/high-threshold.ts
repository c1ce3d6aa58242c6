import { namedIn, sizesOf } from '../../core/classes.ts';
import { withExemptions } from '../../core/limits.ts';
import type { ContractClass, Measurement } from '../../core/measurement.ts';
import type { Options } from '../../core/options.ts';
import { earnsARow } from '../../core/sweep/high-thresholds.ts';
import type { Variant } from '../../core/variant.ts';
import { selectClasses } from '../build/select.ts';
import { measureSizes } from '../measurer/measure.ts';
import type { Measurer } from '../measurer/measurer.ts';
import type { Run } from '../run.ts';

/** A build that ran into our own time limit needs other advice than raising `--timeout`. */
function withTimeLimitAdvice(
  measurement: Measurement,
  timeLimit: number,
  { timeoutSeconds }: Options,
): Measurement {
  const { failure, variant } = measurement;
  const hitLimit = failure?.status === 'timed-out' && failure.stage !== 'tests';
  if (!hitLimit || timeLimit >= timeoutSeconds) return measurement;
  const cause = `it takes far longer to build than the other thresholds; to wait for it, pass --thresholds ${variant.strategy}`;
  return { ...measurement, failure: { ...failure, cause }, dropped: 'slow' };
}

/**
 * Measures a variant with `measureWhole`. Only a threshold above the usual range has a time limit: its
 * sizes are measured first, and the rest only if they earn it a row.
 */
export async function measureIfWorthARow(
  run: Run,
  { current, tuning }: Measurer,
  { variant, timeLimit }: { variant: Variant; timeLimit: number | undefined },
  measureWhole: () => Promise<Measurement>,
): Promise<Measurement> {
  if (timeLimit === undefined) return measureWhole();
  const { options } = run;
  const tunedOf = (classes: readonly ContractClass[]) =>
    withExemptions(sizesOf(namedIn(classes, tuning.tuned)), tuning.exempt);
  const sized = await measureSizes(run, variant, selectClasses(current.classes, tuning.tuned), {
    timeLimit,
  });
  if (sized.failure) return withTimeLimitAdvice(sized, timeLimit, options);
  if (!earnsARow(tunedOf(sized.classes), tunedOf(current.classes), options))
    return { ...sized, dropped: 'larger' };
  return withTimeLimitAdvice(await measureWhole(), timeLimit, options);
}
