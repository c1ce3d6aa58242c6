import type { CommandLine } from '../../config/flags.ts';
import { EXIT, TuneError } from '../../core/errors.ts';
import type { Report } from '../../core/report.ts';
import { appliedBlocks } from '../../render/applied.ts';
import { toJson } from '../../render/json.ts';
import { planDocument } from '../../render/plan.ts';
import { toTerminal } from '../../render/terminal.ts';
import { openOutput } from '../../store/reports.ts';
import { applyWinner, requireApplicable } from '../../sweep/apply.ts';
import type { Lab } from '../../sweep/lab/lab.ts';
import { planOf } from '../../sweep/plan.ts';
import { sweep } from '../../sweep/sweep.ts';
import { type Host, print, screenOf } from '../host.ts';
import { publish } from '../publish.ts';
import { inLab, openSession, type Session } from '../session.ts';

async function dryRun(session: Session): Promise<number> {
  const { host, options } = session;
  const plan = await inLab(session, (lab) => Promise.resolve(planOf(lab)));
  await print(
    host,
    options.format === 'json'
      ? toJson(plan)
      : toTerminal(planDocument(plan), screenOf(host.stdout, host.env)),
  );
  return EXIT.done;
}

/** A refused apply comes back beside the report, which is worth having all the same. */
async function sweepAndApply(lab: Lab): Promise<{ report: Report; refusal?: TuneError }> {
  const goal = lab.options.apply;
  if (!goal) return { report: await sweep(lab) };
  await requireApplicable(lab);
  const report = await sweep(lab);
  try {
    const applied = await applyWinner(lab, report, goal);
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

  await openOutput(options.out);
  const { report, refusal } = await inLab(session, sweepAndApply);
  const code = await publish(report, options, host, messenger);
  if (refusal) throw refusal;
  if (report.applied && options.format === 'csv') {
    host.stderr.write(
      toTerminal([appliedBlocks(report.applied, 50)], screenOf(host.stderr, host.env)),
    );
  }
  return code;
}
