import { apply, requireApplicable, winnerOf } from '../../commands/apply.ts';
import { planOf } from '../../commands/plan.ts';
import { requireOptimizations, sweep } from '../../commands/sweep.ts';
import type { CommandLine } from '../../config/flags.ts';
import { EXIT, TuneError } from '../../core/errors.ts';
import type { Report } from '../../core/report.ts';
import { openMeasurer } from '../../measure/measure.ts';
import type { Run } from '../../measure/run.ts';
import { appliedBlocks } from '../../render/applied.ts';
import { toJson } from '../../render/json.ts';
import { planDocument } from '../../render/plan.ts';
import { toTerminal } from '../../render/terminal.ts';
import { openOutput } from '../../store/reports.ts';
import { type Host, print, screenOf } from '../host.ts';
import { publish } from '../publish.ts';
import { inRun, openSession, type Session } from '../session.ts';

async function dryRun(session: Session): Promise<number> {
  const { host, options } = session;
  const plan = await inRun(session, (run) => {
    requireOptimizations(run);
    return Promise.resolve(planOf(run));
  });
  await print(
    host,
    options.format === 'json'
      ? toJson(plan)
      : toTerminal(planDocument(plan), screenOf(host.stdout, host.env)),
  );
  return EXIT.done;
}

/** A refused apply comes back beside the report, which is worth having all the same. */
async function sweepAndApply(run: Run): Promise<{ report: Report; refusal?: TuneError }> {
  const goal = run.options.apply;
  requireOptimizations(run);
  if (goal) await requireApplicable(run);
  const measurer = await openMeasurer(run);
  const report = await sweep(run, measurer);
  if (!goal) return { report };
  try {
    const applied = await apply(run, measurer, report, goal, winnerOf(report, goal));
    return { report: applied ? { ...report, applied } : report };
  } catch (error) {
    if (error instanceof TuneError) return { report, refusal: error };
    throw error;
  }
}

export async function run(line: CommandLine, host: Host): Promise<number> {
  const session = await openSession(line, host);
  const { options, messenger } = session;
  if (options.dryRun) return dryRun(session);
  if (options.explain) return (await import('./explain.ts')).run(session);
  if (options.functions) return (await import('./functions.ts')).run(session);

  await openOutput(options.out);
  const { report, refusal } = await inRun(session, sweepAndApply);
  const code = await publish(report, options, host, messenger);
  if (refusal) throw refusal;
  if (report.applied && options.format === 'csv') {
    host.stderr.write(
      toTerminal(
        [appliedBlocks(report.applied, report.runner, 50)],
        screenOf(host.stderr, host.env),
      ),
    );
  }
  return code;
}
