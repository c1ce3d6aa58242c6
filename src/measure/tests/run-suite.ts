import { among, unique } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { selects } from '../../core/names.ts';
import type { TestOptions } from '../../core/options.ts';
import {
  isPartition,
  partitionOf,
  usesDeployableClasses,
} from '../../toolchain/snforge/commands.ts';
import { CHEATCODES, type CompiledTest, reaching } from '../../toolchain/snforge/test-program.ts';
import type { Deployable } from '../build/files.ts';
import type { WithShortcuts } from '../shortcuts/shortcut.ts';
import { findLeftOut } from './left-out.ts';
import type { TestOrder } from './link-artifacts.ts';
import { failureOf, gasOf, type TestResult, type TestResults } from './results.ts';
import { type AllResults, runAll, type RunTests } from './run-all.ts';
import type { TestRunner } from './runner.ts';
import type { Suite } from './suite.ts';
import { testsContainContracts } from './tools.ts';

/** What a command wants of the current setting's tests. It is part of the cache key, whole. */
export interface SuiteRequest {
  /** Leaves out the tests that fail. Otherwise one such test fails the suite. */
  readonly skipFailing: boolean;
  /** Tests that are not to run, though the filters select them. This takes the place of `--partition`. */
  readonly except?: readonly string[];
}

interface SuiteRunner {
  readonly runner: TestRunner;
  readonly options: TestOptions;
  readonly withShortcuts: WithShortcuts<TestOrder, TestResults>;
}

/** What the results of these tests depend on, beside the sources. */
function inputsOf(tests: readonly CompiledTest[], results: AllResults): Suite['reads'] {
  const reads = (codes: readonly string[]): boolean => reaching(tests, codes).length > 0;
  const { oracle, variable, files, fork, random } = CHEATCODES;
  // A variable can hold the path of a file that is no part of the project.
  if (reads(oracle) || (reads(variable) && reads(files))) return 'anything';
  if (results.drifting.length > 0) return 'anything';
  if (results.failed.length > 0 && (reads(fork) || reads(random))) return 'anything';
  if (reads(variable)) return 'variables';
  return reads(files) ? 'files' : 'sources';
}

/** snforge gives no calls for a fuzz test in any case. */
function tracingOf(tests: readonly TestResult[]): Pick<Suite, 'hasGasReport' | 'untraced'> {
  const unfuzzed = tests.filter(({ fuzzed }) => !fuzzed);
  const hasGasReport = unfuzzed.length === 0 || unfuzzed.some((test) => test.hasGasReport);
  const isUntraced = (test: TestResult): boolean =>
    !test.hasGasReport || test.calls.some(({ outcome }) => outcome === 'unknown');
  return {
    hasGasReport,
    untraced: hasGasReport ? unfuzzed.filter(isUntraced).map(({ name }) => name) : [],
  };
}

/** Runs the selected tests at the current setting. They wait for the deployable build only if they can read it. */
export async function runSuite(
  { runner, options, withShortcuts }: SuiteRunner,
  order: Pick<TestOrder, 'variant' | 'build'>,
  { skipFailing, except }: SuiteRequest,
  deployable: () => Promise<Outcome<Deployable>>,
): Promise<Outcome<Suite>> {
  const { tests: compiled, contracts } = order.build;
  const readsDeployable =
    usesDeployableClasses(options) || reaching(compiled, CHEATCODES.files).length > 0;
  const built = readsDeployable ? await deployable() : undefined;
  if (built && !built.ok) return built;

  const isExcepted = among(except ?? []);
  const tests = compiled.filter(({ name }) => selects(options, name) && !isExcepted(name));
  const names = compiled.map(({ name }) => name);
  // snforge divides the tests that it is given, so a run of fewer tests has to name the partition's own.
  const isInPartition = among(except ? names : partitionOf(options.snforgeFlags, names));
  const toRun = tests.filter(({ name }) => isInPartition(name));
  const isNarrowed = except && (except.length > 0 || options.snforgeFlags.some(isPartition));
  const extras = { gasReport: true, traces: 'results', resources: true } as const;
  const ofAll = { ...order, extras, deployable: built?.value.files, allCores: true };
  const run: RunTests = (only) => runner.run({ ...ofAll, only });

  const only = isNarrowed ? (name: string) => !isExcepted(name) : undefined;
  const first = await withShortcuts(runner.run, { ...ofAll, only });
  const outcome = await runAll(
    run,
    toRun.map(({ name }) => name),
    reaching(toRun, CHEATCODES.fork),
    first,
  );
  if (!outcome.ok) return outcome;
  const results = outcome.value;
  const failure = failureOf(results, false);
  if (failure && !skipFailing) {
    const isOfNodes = results.failed.length === results.unreachableForks.length;
    return { ok: false, failure: { ...failure, blame: isOfNodes ? 'machine' : 'project' } };
  }
  const leftOut = await findLeftOut(run, tests, results, runner.fuzzingRepeats);
  if (!leftOut.ok) return leftOut;

  const { passed, failed, ignored, unreachableForks } = results;
  const isLeftOut = among(leftOut.value.map(({ name }) => name));
  const counted = passed.filter(({ name }) => !isLeftOut(name));
  const tracing = tracingOf(counted);
  const [declaresContracts, isUntraced] = [
    among(reaching(tests, CHEATCODES.contracts)),
    among(tracing.untraced),
  ];
  const hidesCalls = ({ name, fuzzed, hasGasReport }: TestResult): boolean =>
    declaresContracts(name) && (fuzzed || !hasGasReport || isUntraced(name));
  const isReported = among([...[...passed, ...failed].map(({ name }) => name), ...ignored]);
  const hasIgnore = among(tests.filter((test) => test.ignored).map(({ name }) => name));
  const declares = !testsContainContracts(runner) && !usesDeployableClasses(options);
  return succeeded({
    ...gasOf(counted),
    forBaseline: counted.map((test) => ({
      name: test.name,
      gas: test.gas,
      l1Gas: test.l1Gas,
      l1DataGas: test.l1DataGas,
      ...(hasIgnore(test.name) && { ignored: true }),
      ...(hidesCalls(test) && { hidesCalls: true as const }),
    })),
    resources: counted.flatMap(({ name, resources }) =>
      resources ? { ...resources, test: name } : [],
    ),
    unrepeatableCalls: passed.filter(({ name }) => isLeftOut(name)).flatMap(({ calls }) => calls),
    ...tracing,
    buildSeconds: order.build.seconds,
    leftOut: leftOut.value,
    built: names,
    ignored: [...ignored],
    unselected: tests.map(({ name }) => name).filter((name) => !isReported(name)),
    unreachableForks,
    contracts: declares ? unique(contracts.map(({ path }) => path)) : [],
    readsDeployable,
    reads: inputsOf(tests, results),
    forks: reaching(tests, CHEATCODES.fork).length > 0,
    shortcuts: first.shortcuts,
  });
}
