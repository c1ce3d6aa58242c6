import { ALL_ENTRY_POINTS, allEntryPoints, isNamedBy } from '../../core/calls/call-gas.ts';
import {
  type Calls,
  combineCalls,
  completedCalls,
  entryPointPath,
} from '../../core/calls/calls.ts';
import { nameOf, resolveExempt } from '../../core/classes.ts';
import { usageError } from '../../core/errors.ts';
import type { Baseline } from '../../core/gate/baseline.ts';
import type { Options } from '../../core/options.ts';
import type { Report } from '../../core/report.ts';
import { unfinishedRowsError } from '../../core/sweep/findings.ts';
import { listed } from '../../core/text.ts';
import { chooseTuning } from '../../core/tuning.ts';
import { measureWithFunctions } from '../../measure/gate/growth.ts';
import { type MeasuredSide, sideOf } from '../../measure/gate/side.ts';
import { measureCurrent } from '../../measure/measurer/current.ts';
import { openMeasurer } from '../../measure/measurer/measurer.ts';
import type { Run } from '../../measure/run.ts';
import { requireTests } from '../../measure/tests/filters.ts';
import { NO_TESTS } from '../../measure/tests/suite.ts';
import { isPartition } from '../../toolchain/snforge/commands.ts';
import { requireCurrent, requireSuite } from '../current-failure.ts';
import {
  callGasWarnings,
  chooseEntryPoints,
  requireCallGas,
  tunedContractsOf,
} from '../entry-points.ts';
import { requireBudgets, requireOptimizations } from '../requirements.ts';
import { sweepReport } from '../sweep-report.ts';

/** What an error calls the head. */
export const HEAD_SUBJECT = 'The code being checked';

/** The project as it stands. */
export interface Head extends MeasuredSide {
  /** The classes that no limit applies to. */
  readonly exempt: readonly string[];
  readonly warnings: string[];
  /** The entry points that `--entry-points` names. */
  readonly namedEntryPoints: readonly string[];
  /** The sweep of `--max-gap`. */
  readonly report?: Report;
}

/** The entry points that have to be measured. A run of only some tests may call none of them. */
function namedEntryPoints(run: Run, { classes, suite }: MeasuredSide): string[] {
  const { entryPoints, lenientEntryPoints, snforgeFlags } = run.options;
  if (entryPoints.length === 0) return [];
  const tuned = tunedContractsOf(chooseTuning(classes, run.options), suite);
  const called = combineCalls(completedCalls(suite.calls));
  if (!lenientEntryPoints && !snforgeFlags.some(isPartition))
    return chooseEntryPoints(run, tuned, suite).entryPoints.map(entryPointPath);

  const ofAll = new Set(allEntryPoints(suite.calls, tuned).map(entryPointPath));
  const covers = (word: string, calls: Calls): boolean =>
    word === ALL_ENTRY_POINTS ? ofAll.has(entryPointPath(calls)) : isNamedBy(word, calls);
  const uncalled = entryPoints
    .map(({ name }) => name)
    .filter((word) => !called.some((calls) => covers(word, calls)));
  if (uncalled.length > 0)
    run.emit({
      kind: 'note',
      text: `The selected tests do not call ${listed(uncalled)} of --entry-points.`,
    });
  return called
    .filter((calls) => entryPoints.some(({ name }) => covers(name, calls)))
    .map(entryPointPath);
}

function headOf(run: Run, side: MeasuredSide): Head {
  const { options } = run;
  const { classes, suite } = side;
  requireBudgets(run, classes, suite);
  const exempt = resolveExempt(options.exempt, classes.map(nameOf), options.lenientExempt);
  return {
    ...side,
    exempt,
    namedEntryPoints: namedEntryPoints(run, side),
    warnings: [
      ...callGasWarnings(run, suite),
      ...(suite.failure ? [`No gas was measured, because the tests fail: ${suite.failure}`] : []),
    ],
  };
}

/** `stored` is the baseline file that the head is compared with or replaces, if there is one. */
export async function measureHead(run: Run, stored: Baseline | undefined): Promise<Head> {
  const { options, runner } = run;
  requireCallGas(run);
  const hasGas = stored !== undefined && stored.tests.length > 0;
  // One failing cairo-test test must not cost the others their gas. A baseline without gas expects none.
  const keepsOthers = runner?.name === 'cairo-test' && (hasGas || !stored || options.update);
  const tests = { skipFailing: options.skipFailing || keepsOthers };
  const measured = options.revision
    ? measureWithFunctions(run, tests)
    : measureCurrent(run, { tests });
  const current = requireCurrent(run, await measured);
  const suite = await requireSuite(run, current, hasGas);
  const mayAllFail = keepsOthers && !hasGas && !options.skipFailing;
  requireTests(options, suite, mayAllFail);
  return headOf(run, sideOf(run, current, suite));
}

/** Whether the verdict needs the head's tests, even if they are the base's: for a ceiling, a name to check or a sweep. */
export const needsTests = ({ limits, entryPoints, maxGap }: Options): boolean =>
  (limits.budgets ?? []).some(({ gas }) => gas !== undefined) ||
  entryPoints.some(({ name }) => name !== ALL_ENTRY_POINTS) ||
  maxGap !== undefined;

/** Measures the head's classes, and builds no test. */
export async function measureHeadClasses(given: Run): Promise<Head> {
  const run = {
    ...given,
    runner: undefined,
    options: { ...given.options, sizeOnly: true, entryPoints: [] },
  };
  const current = requireCurrent(run, await measureCurrent(run, { tests: { skipFailing: false } }));
  return headOf(run, sideOf(run, current, NO_TESTS));
}

/** Measures the head, and sweeps it for `--max-gap`. */
async function measureAndSweepHead(run: Run): Promise<Head> {
  requireOptimizations(run);
  requireCallGas(run);
  const tests = { skipFailing: run.options.skipFailing };
  const measurer = requireCurrent(run, await openMeasurer(run, { tests }));
  const requireGas = async () => {
    const suite = await requireSuite(run, measurer.current, true);
    requireTests(run.options, suite);
    if (suite.tests.length > 0) return suite;
    throw usageError(
      '--max-gap compares gas, but no test was measured.',
      'Leave it out, or add a test.',
    );
  };
  const suite = requireGas();
  const { report } = await sweepReport(run, measurer, suite);
  const unfinished = unfinishedRowsError(report.results);
  if (unfinished) throw unfinished;
  return { ...headOf(run, sideOf(run, measurer.current, await suite)), report };
}

export const measureHeadOf = (run: Run, stored?: Baseline): Promise<Head> =>
  run.options.maxGap === undefined ? measureHead(run, stored) : measureAndSweepHead(run);
