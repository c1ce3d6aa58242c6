import { explainClass } from '../core/explain/explanation.ts';
import { tooLargeOf } from '../core/explain/too-large.ts';
import { isOfSize } from '../core/limits.ts';
import { fallbacksOf, plannedBuilds } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import { closestToFitting, unfinishedRowsError } from '../core/sweep/findings.ts';
import { atStrategy } from '../core/variant.ts';
import { selectClasses } from '../measure/build/select.ts';
import type { Current } from '../measure/measurer/current.ts';
import { openMeasurer } from '../measure/measurer/measurer.ts';
import { readFunctions } from '../measure/read-functions.ts';
import type { Run } from '../measure/run.ts';
import { apply, type ApplyResult, type BeforeProof, requireApplicable, winnerOf } from './apply.ts';
import { requireCurrent, requireSuite } from './current-failure.ts';
import { requireCallGas } from './entry-points.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';
import { sweepReport, withOptionalPlan } from './sweep-report.ts';

/** When no strategy fits, one more build shows what to move out of the nearest miss. */
async function planFor(run: Run, current: Current, report: Report): Promise<Report['overweight']> {
  const miss = closestToFitting(report);
  const breach = miss?.breaches.find(isOfSize);
  if (!miss || !breach) return undefined;
  const classes = selectClasses(current.classes, [breach.contract]);
  const built = await readFunctions(run, atStrategy(miss.strategy), classes);
  if (!built.ok) throw new Error(`its build failed: ${built.failure.cause}`);
  const [code] = built.value.code;
  return code && tooLargeOf(await explainClass(code, run.options, run), breach, miss.strategy);
}

export async function sweepAndApply(run: Run, beforeProof?: BeforeProof): Promise<ApplyResult> {
  const { options } = run;
  const goal = options.apply;
  requireOptimizations(run);
  requireCallGas(run);
  if (goal) await requireApplicable(run);

  const tests = { skipFailing: options.skipFailing };
  const opened = await openMeasurer(run, { tests, fallbacks: fallbacksOf(options) });
  const measurer = requireCurrent(run, opened);
  const suite = requireSuite(run, measurer.current, goal !== undefined && goal !== 'size');
  const { report: swept, rules } = await sweepReport(run, measurer, suite);
  const unfinished = unfinishedRowsError(swept.results);
  if (unfinished) return { report: swept, refusal: unfinished };
  const report = await withOptionalPlan(run, swept, () => planFor(run, measurer.current, swept));
  return apply(run, { measurer, rules, report }, goal && winnerOf(report, goal), beforeProof);
}

/** `scarb-tune`: measures the strategies, and applies the winner if that was asked for. */
export const sweep = (session: Session, beforeProof: BeforeProof): Promise<ApplyResult> =>
  inRun(session, { variants: plannedBuilds(session.options) }, (run) =>
    sweepAndApply(run, beforeProof),
  );
