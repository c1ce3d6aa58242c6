import { apply, type Applying, requireApplicable, winnerOf } from '../../commands/apply.ts';
import { planOf } from '../../commands/plan.ts';
import { requireOptimizations, sweep } from '../../commands/sweep.ts';
import type { CommandLine } from '../../config/flags.ts';
import { EXIT } from '../../core/errors.ts';
import { openMeasurer } from '../../measure/measure.ts';
import { findOverweight } from '../../measure/overweight.ts';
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

async function sweepAndApply(run: Run): Promise<Applying> {
  const goal = run.options.apply;
  requireOptimizations(run);
  if (goal) await requireApplicable(run);
  const measurer = await openMeasurer(run);
  const swept = await sweep(run, measurer);
  const overweight = await findOverweight(run, measurer, swept);
  const report = { ...swept, ...(overweight && { overweight }) };
  return apply(run, measurer, report, goal && winnerOf(report, goal));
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
