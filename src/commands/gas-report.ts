import { type Call, entryPointPath, isAmbiguous } from '../core/calls/calls.ts';
import { TuneError, usageError } from '../core/errors.ts';
import { NOT_COUNTED, selectCalls } from '../core/gas-report/choose.ts';
import { GAS_REPORT_FORMAT, type GasReport, gasReportSchema } from '../core/gas-report/report.ts';
import { rowsOf } from '../core/gas-report/rows.ts';
import { allLeftOutMessage, leftOutWarnings } from '../core/left-out.ts';
import { sum, unique } from '../core/lists.ts';
import { listed } from '../core/text.ts';
import { codeMapper } from '../measure/gas-report/code-maps.ts';
import { sampleCalls, withContractPaths } from '../measure/gas-report/samples.ts';
import { runWithDebugInfo } from '../measure/gas-report/suite.ts';
import type { Run } from '../measure/run.ts';
import { requireTests } from '../measure/tests/filters.ts';
import type { Suite } from '../measure/tests/suite.ts';
import { has } from '../toolchain/versions.ts';
import { requireCurrent } from './current-failure.ts';
import { inRun, type Session } from './session.ts';

/** What rules out a gas report, and is known before anything is built. */
function requireSnforge({ runner }: Run) {
  if (!runner?.snforge || !runner.sierraCompiler) {
    throw new TuneError(
      'no-tests',
      `A gas report needs snforge tests, and the selected packages have ${runner ? 'only cairo-test tests' : 'none'}.`,
      'Add snforge_std to [dev-dependencies], and a test that calls the contract.',
    );
  }
  const { version } = runner.snforge;
  if (!has('snforge', version, 'gasReport')) {
    throw usageError(
      `snforge ${version} cannot give the gas of each entry point.`,
      'Use snforge 0.53 or later, but not 0.62.0.',
    );
  }
  return { runner, version, sierraCompiler: runner.sierraCompiler.path };
}

function noCallsError({ tests, leftOut, hasGasReport }: Suite, version: string): TuneError {
  if (!hasGasReport) {
    return usageError(
      `snforge ${version} panics when asked for the gas of each entry point on these tests.`,
      'Use snforge 0.61 or later, or select other tests.',
    );
  }
  return new TuneError(
    'no-tests',
    (tests.length === 0 && allLeftOutMessage(leftOut)) ||
      "No selected test completes a call of the project's contracts.",
    `Add or select a test that deploys a contract and calls it through a dispatcher. ${NOT_COUNTED}`,
  );
}

function warningsOf(suite: Suite, selected: readonly Call[], version: string): string[] {
  const ambiguous = unique(selected.filter(isAmbiguous).map(entryPointPath));
  return [
    ...leftOutWarnings(suite.leftOut),
    !has('snforge', version, 'details') &&
      `Calls that revert are counted too, because snforge ${version} cannot tell them apart. Version 0.56 can.`,
    suite.untraced.length > 0 &&
      `The calls of ${listed(suite.untraced, 4)} are not counted, because snforge ${version} cannot trace them.`,
    ambiguous.length > 0 &&
      `Several contracts share a name, and their calls could not be told apart in ${listed(ambiguous)}.`,
  ].filter((warning) => warning !== false);
}

/** An L1 handler's gas is not in its test's. */
function gasCounter({ tests, resources, calls }: Suite): (test: string) => number {
  const gas = new Map(tests.map((test) => [test.name, test.gas]));
  for (const { test, sierraGas, steps } of resources)
    if (steps === undefined && sierraGas !== undefined) gas.set(test, sierraGas);
  const handlers = calls.filter(({ kind }) => kind === 'l1Handler');
  return (name) =>
    (gas.get(name) ?? 0) +
    sum(handlers.filter(({ test }) => test === name).map((call) => call.mean * call.calls));
}

async function reportOn(run: Run): Promise<GasReport> {
  const { project, options, sandbox, cache } = run;
  const { runner, version, sierraCompiler } = requireSnforge(run);
  const { contracts, entryPoints, lenientEntryPoints, skipFailing } = options;
  const key = ['gas report', { contracts, entryPoints, lenientEntryPoints, skipFailing }];
  const stored = cache.tests.get(key, gasReportSchema);
  if (stored) return stored;

  const { suite, order } = requireCurrent(run, await runWithDebugInfo(run, runner));
  requireTests(options, suite);
  const tracer = { sandbox, runner, order, gasOfTest: gasCounter(suite) };
  const all = requireCurrent(run, await withContractPaths(tracer, suite.calls));
  const completed = all.filter(({ outcome }) => outcome === 'completed');
  if (completed.length === 0) throw noCallsError(suite, version);

  const paths = unique(order.build.contracts.map(({ path }) => path));
  const calls = selectCalls(completed, paths, options);
  const codeMapOf = codeMapper(run, order.build, sierraCompiler);
  const samples = requireCurrent(run, await sampleCalls(tracer, calls, codeMapOf));
  const report = gasReportSchema.parse({
    format: GAS_REPORT_FORMAT,
    project: project.name,
    toolchain: run.versions,
    profile: options.profile,
    strategy: run.profileSettings.current,
    tests: unique(calls.map(({ test }) => test)).length,
    entryPoints: rowsOf(calls, samples, entryPoints),
    warnings: warningsOf(suite, calls, version),
  } satisfies GasReport);
  cache.tests.set(key, report, suite.reads);
  return report;
}

/** `scarb-tune gas-report`: finds where the gas of each entry point goes, at the current setting. */
export const gasReport = (session: Session): Promise<GasReport> =>
  inRun(session, { runsTests: true, suiteInParts: true }, reportOn);
