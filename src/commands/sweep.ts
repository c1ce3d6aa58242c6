import { explainClass } from '../core/explain/explanation.ts';
import { tooLargeOf } from '../core/explain/too-large.ts';
import { fallbacksOf, plannedBuilds } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import { closestToFitting } from '../core/sweep/findings.ts';
import { atStrategy } from '../core/variant.ts';
import { type Current, measureCurrent } from '../measure/current.ts';
import { measureFunctions } from '../measure/explain.ts';
import { classesNamed } from '../measure/measure.ts';
import type { Run } from '../measure/run.ts';
import { chooseTuning } from '../measure/tuning.ts';
import { appliedBlocks } from '../render/applied.ts';
import { openOutput } from '../store/reports.ts';
import { apply, type ApplyResult, requireApplicable, winnerOf } from './apply.ts';
import { publish } from './publish.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';
import { sweepReport } from './sweep-report.ts';

/** When no strategy fits, one more build shows what to move out of the nearest miss. */
async function withSplitPlan(run: Run, current: Current, report: Report): Promise<Report> {
  const miss = closestToFitting(report);
  const breach = miss?.breaches[0];
  if (!miss || !breach) return report;
  const classes = classesNamed(current.classes, [breach.contract]);
  const { code: [code] = [] } = await measureFunctions(run, atStrategy(miss.strategy), classes);
  return code
    ? {
        ...report,
        overweight: tooLargeOf(
          await explainClass(code, run.options, run.signal),
          breach,
          miss.strategy,
        ),
      }
    : report;
}

async function sweepAndApply(run: Run): Promise<ApplyResult> {
  const goal = run.options.apply;
  requireOptimizations(run);
  if (goal) await requireApplicable(run);

  const current = await measureCurrent(run, {
    entryPoints: true,
    fallbacks: fallbacksOf(run.options),
  });
  const tuning = chooseTuning(current.classes, run.options);
  const report = await withSplitPlan(run, current, await sweepReport(run, current, tuning));
  return apply(run, { current, tuning, report }, goal && winnerOf(report, goal));
}

/** `scarb-tune`: measures the strategies, and applies the winner if that was asked for. */
export async function sweep(session: Session): Promise<number> {
  const { options } = session;
  await openOutput(options.out);
  const { report, refusal } = await inRun(session, plannedBuilds(options), sweepAndApply);
  const code = await publish(report, options, session);
  if (refusal) throw refusal;
  if (report.applied && options.format === 'csv')
    session.printAside([appliedBlocks(report.applied, report.runner, 50)]);
  return code;
}
