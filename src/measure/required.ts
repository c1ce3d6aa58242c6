import { join } from 'node:path';
import { measureError } from '../core/errors.ts';
import type { Measurement, Outcome } from '../core/measurement.ts';
import { type Invocation, type Options, repeatWith } from '../core/options.ts';
import { shellLine } from '../core/text.ts';

type Advice = Invocation & Pick<Options, 'profile' | 'out'>;

/** At the current setting a failure is no row: it ends the run. */
export function required<T>(options: Advice, outcome: Outcome<T>): T {
  if (outcome.ok) return outcome.value;
  const { stage, cause, output, log, tests } = outcome.failure;
  if (stage === 'casm') {
    throw measureError(
      `The project builds to Sierra, but that does not compile to CASM: ${cause}`,
      `Another inlining-strategy may work. Look for one with \`${shellLine(['scarb-tune', '--size', ...options.arguments.sweep])}\`, or widen its range. The log is ${join(options.out, log)}`,
      output,
    );
  }
  const ofTests = stage === 'tests' || stage === 'test-build';
  const fixes = [
    ofTests &&
      options.scriptFlags.length > 0 &&
      `Pass ${options.scriptFlags.join(' ')}, as the test script does.`,
    `Get ${ofTests ? 'the tests' : '`scarb build`'} to pass with the ${options.profile} profile, and run again.`,
    tests && `To continue without the failing tests: \`${repeatWith(options, '--skip-failing')}\`.`,
    `The log is ${join(options.out, log)}`,
  ];
  throw measureError(
    `The unchanged project fails at the ${stage} stage: ${cause}`,
    fixes.filter(Boolean).join(' '),
    output,
  );
}

export const requireMeasured = (options: Advice, measurement: Measurement): Measurement =>
  measurement.failure
    ? required(options, { ok: false, failure: measurement.failure })
    : measurement;
