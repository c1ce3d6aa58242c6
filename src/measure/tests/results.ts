import type { Call } from '../../core/calls/calls.ts';
import { measureError } from '../../core/errors.ts';
import { unique, uniqueBy } from '../../core/lists.ts';
import { type Failure, type Gas, type Outcome, succeeded } from '../../core/measurement.ts';
import { sortedBy } from '../../core/text.ts';
import { exitedWith, type Finished } from '../../process/run.ts';
import type { Copy } from '../../sandbox/copies.ts';
import { diagnose, excerptOf, ofMachine, tellsOfKilledHelper } from '../../toolchain/failure.ts';
import { combineGasTables } from '../../toolchain/snforge/gas-report.ts';
import type { PassedTest, TestOutput } from '../../toolchain/snforge/output.ts';

export interface TestResult extends PassedTest {
  /** The test's calls, by the path of the contract. */
  readonly calls: readonly Call[];
  /** The runner was asked for the gas of its calls. */
  readonly hasGasReport: boolean;
}

/** What a runner said of each test. Tests that failed are among the results, and are no error yet. */
export interface TestResults extends TestOutput {
  readonly passed: readonly TestResult[];
  readonly log: string;
}

/** `tools` names the runner and its versions, for when its output cannot be read. */
export function resultsOf(
  copy: Copy,
  finished: Finished,
  output: TestOutput | undefined,
  tools: string,
): Outcome<TestResults> {
  // A runner that ended in any other way may have printed the results of only some packages.
  if (output && exitedWith(finished, output.failed.length > 0 ? 1 : 0)) {
    const killed = output.failed.find(({ reason }) => tellsOfKilledHelper(reason));
    if (killed) return copy.fail(ofMachine('tests', `${killed.name}: ${killed.reason}`));
    const passed = output.passed.map((test) => ({ ...test, calls: [], hasGasReport: false }));
    return succeeded({ ...output, passed, log: copy.log });
  }
  if (!exitedWith(finished, 0)) return copy.fail(diagnose('tests', finished));
  throw measureError(
    `Cannot read the results of ${tools}.`,
    'Use versions that scarb-tune supports, or pass --size-only.',
    excerptOf(finished.output),
  );
}

const byName = <T extends { name: string }>(tests: readonly T[]): T[] =>
  sortedBy(
    uniqueBy(tests, ({ name }) => name),
    ({ name }) => name,
  );

export const combine = (all: readonly TestResults[]): TestResults => ({
  passed: byName(all.flatMap(({ passed }) => passed)),
  failed: byName(all.flatMap(({ failed }) => failed)),
  ignored: unique(all.flatMap(({ ignored }) => ignored)),
  interrupted: all.some(({ interrupted }) => interrupted),
  drifts: all.some(({ drifts }) => drifts),
  log: (all.find(({ failed }) => failed.length > 0) ?? all[0])?.log ?? '',
});

/** The first error of several runs, or all their results. */
export function combineOutcomes(all: readonly Outcome<TestResults>[]): Outcome<TestResults> {
  const results = all.flatMap((outcome) => (outcome.ok ? outcome.value : []));
  return all.find(({ ok }) => !ok) ?? succeeded(combine(results));
}

export const gasOf = (passed: TestResults['passed']): Gas => ({
  tests: passed.map(({ name, gas }) => ({ name, gas })),
  entryPoints: combineGasTables(passed.flatMap(({ gasReport }) => gasReport)),
  calls: passed.flatMap(({ calls }) => calls),
});

/** Undefined if no test failed. The failure's `output` names every test that did. */
export function failureOf({ failed, log }: TestResults, repeatable: boolean): Failure | undefined {
  if (!failed[0]) return undefined;
  const others = failed.length > 1 ? ` (and ${failed.length - 1} more)` : '';
  return {
    status: 'tests-failed',
    stage: 'tests',
    cause: `${failed[0].name} failed${others}: ${failed[0].reason}`.slice(0, 400),
    log,
    output: failed.map(({ name, reason }) => `${name}: ${reason}`).join('\n'),
    blame: 'project',
    repeatable,
    tests: failed.map(({ name }) => name),
  };
}
