import { join } from 'node:path';
import { measureError } from '../core/errors.ts';
import type { Outcome } from '../core/measurement.ts';
import { type Options, repeatWith } from '../core/options.ts';

export type Advice = Pick<Options, 'profile' | 'out' | 'commandLine' | 'scriptFlags'>;

/** At the current setting a failure is no row: it ends the run. */
export function required<T>(options: Advice, outcome: Outcome<T>): T {
  if (outcome.ok) return outcome.value;
  const { stage, cause, output, log, tests } = outcome.failure;
  const ofTests = stage === 'tests' || stage === 'test-build';
  const fixes = [
    ofTests &&
      options.scriptFlags.length > 0 &&
      `Pass ${options.scriptFlags.join(' ')}, as the test script does.`,
    `Get ${ofTests ? 'the tests' : '`scarb build`'} to pass with the ${options.profile} profile, and run again.`,
    tests && `To go on without those that fail: \`${repeatWith(options, '--skip-failing')}\`.`,
    `The log is ${join(options.out, log)}`,
  ];
  throw measureError(
    `The unchanged project fails at the ${stage} stage: ${cause}`,
    fixes.filter(Boolean).join(' '),
    output,
  );
}
