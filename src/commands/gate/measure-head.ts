import { usageError } from '../../core/errors.ts';
import type { Baseline } from '../../core/gate/baseline.ts';
import type { Report } from '../../core/report.ts';
import { type MeasuredSide, sideOf } from '../../measure/gate/side.ts';
import { measureCurrent } from '../../measure/measurer/current.ts';
import { openMeasurer } from '../../measure/measurer/measurer.ts';
import type { Run } from '../../measure/run.ts';
import { requireTests } from '../../measure/tests/filters.ts';
import { requireCurrent, requireSuite, unfinishedError } from '../current-failure.ts';
import { requireOptimizations } from '../requirements.ts';
import { sweepReport } from '../sweep-report.ts';
import { type Breach, findBreaches, withExemptions } from '../../core/limits.ts';
import { libfuncWarnings, nameOf, resolveExempt, sizesOf } from '../../core/classes.ts';

/** The project as it stands. */
export interface Head extends MeasuredSide {
  readonly breaches: Breach[];
  /** The classes that no limit applies to. */
  readonly exempt: readonly string[];
  readonly warnings: string[];
  /** The sweep of `--max-gap`. */
  readonly report?: Report;
}

function withLimits({ options }: Run, side: MeasuredSide): Head {
  const { classes, suite } = side;
  const exempt = resolveExempt(options.exempt, classes.map(nameOf), options.lenientExempt);
  const sizes = withExemptions(sizesOf(classes), exempt);
  return {
    ...side,
    exempt,
    breaches: findBreaches(sizes, options.limits, options.headroom),
    warnings: [
      ...libfuncWarnings(classes, exempt),
      ...(suite.failure ? [`No gas was measured, because the tests fail: ${suite.failure}`] : []),
    ],
  };
}

/** `stored` is the baseline file that the head is compared with or replaces, if there is one. */
export async function measureHead(run: Run, stored: Baseline | undefined): Promise<Head> {
  const { options, runner } = run;
  const hasGas = stored !== undefined && stored.tests.length > 0;
  // One failing cairo-test test must not cost the others their gas. A baseline without gas expects none.
  const keepsOthers = runner?.name === 'cairo-test' && (hasGas || !stored || options.update);
  const tests = { skipFailing: options.skipFailing || keepsOthers };
  const current = requireCurrent(run, await measureCurrent(run, { tests }));
  const suite = await requireSuite(run, current, hasGas);
  const mayAllFail = keepsOthers && !hasGas && !options.skipFailing;
  requireTests(options, suite, mayAllFail);
  return withLimits(run, sideOf(run, current.classes, suite));
}

/** Measures the head, and sweeps it for `--max-gap`. */
export async function measureAndSweepHead(run: Run): Promise<Head> {
  requireOptimizations(run);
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
  const { report, unfinished } = await sweepReport(run, measurer, suite);
  // A strategy that was not measured may be the one that is much better.
  for (const { variant, failure } of unfinished)
    if (failure) throw unfinishedError(run, `strategy ${variant.strategy}`, failure);
  return { ...withLimits(run, sideOf(run, measurer.current.classes, await suite)), report };
}
