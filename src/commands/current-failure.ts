import { join } from 'node:path';
import { machineError, TuneError } from '../core/errors.ts';
import type { Failure, Outcome } from '../core/measurement.ts';
import { repeatWith, sizeCommand } from '../core/options.ts';
import { type Current, suiteOf } from '../measure/measurer/current.ts';
import type { Run } from '../measure/run.ts';
import type { Suite } from '../measure/tests/suite.ts';

/** Ends a fix with the place of the failed job's log, if there is one. */
export const withLog = (fix: string, { logRoot }: Run, { log }: Failure): string =>
  logRoot !== undefined && log ? `${fix} The log is ${join(logRoot, log)}` : fix;

/** For a job that the machine cut short. `subject` says what was being measured. */
export const unfinishedError = (run: Run, subject: string, failure: Failure): TuneError =>
  machineError(
    `The ${failure.stage} stage of ${subject} did not finish: ${failure.cause}`,
    withLog('This says nothing about the project, so run again.', run, failure),
    failure.output,
  );

/** At the current setting a failure is no row: it ends the run. */
export function currentError(run: Run, failure: Failure): TuneError {
  const { options } = run;
  const { stage, cause, output, tests } = failure;
  const withoutFailing = `To continue without the failing tests: \`${repeatWith(options, '--skip-failing')}\`.`;
  if (failure.blame === 'machine') {
    const error = unfinishedError(run, 'the current setting', failure);
    return tests ? machineError(error.message, `${withoutFailing} ${error.fix}`, output) : error;
  }
  if (stage === 'casm') {
    return new TuneError(
      'build-failed',
      `The project builds to Sierra, but that does not compile to CASM: ${cause}`,
      withLog(
        `Another inlining-strategy may work. Look for one with \`${sizeCommand(options)}\`, or widen its range.`,
        run,
        failure,
      ),
      output,
    );
  }
  const ofTests = stage === 'tests' || stage === 'test-build';
  const fixes = [
    ofTests &&
      options.scriptFlags.length > 0 &&
      `Pass ${options.scriptFlags.join(' ')}, as the test script does.`,
    `Get ${ofTests ? 'the tests' : '`scarb build`'} to pass with the ${options.profile} profile, and run again.`,
    tests && withoutFailing,
  ];
  return new TuneError(
    stage === 'tests' ? 'tests-failed' : 'build-failed',
    `${run.subject ?? 'The unchanged project'} fails at the ${stage} stage: ${cause}`,
    withLog(fixes.filter(Boolean).join(' '), run, failure),
    output,
  );
}

export function requireCurrent<T>(run: Run, outcome: Outcome<T>): T {
  if (outcome.ok) return outcome.value;
  throw currentError(run, outcome.failure);
}

/**
 * The current setting's tests, which have to pass. But many projects never run their cairo-test
 * tests, so such a project gets sizes alone, unless the command `needsGas`.
 */
export async function requireSuite(run: Run, current: Current, needsGas: boolean): Promise<Suite> {
  const { options, runner, emit } = run;
  const outcome = await current.tests;
  if (outcome.ok) return outcome.value;
  const { blame, cause, tests } = outcome.failure;
  if (runner?.name !== 'cairo-test' || needsGas || options.tests.length > 0 || blame === 'machine')
    throw currentError(run, outcome.failure);
  const hint = tests
    ? ` To measure the gas of the other tests: ${repeatWith(options, '--skip-failing')}`
    : '';
  emit({
    kind: 'warning',
    text: `Only sizes are measured, because the tests do not pass under cairo-test: ${cause.replace(/\.$/, '')}.${hint}`,
  });
  return suiteOf(current);
}
