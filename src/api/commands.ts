import { join } from 'node:path';
import type { ApplyResult, BeforeProof } from '../commands/apply.ts';
import { explain as explainClasses } from '../commands/explain.ts';
import { functions } from '../commands/functions.ts';
import { gasReport as reportGas } from '../commands/gas-report.ts';
import { check as checkProject } from '../commands/gate/check.ts';
import { update as measureBaseline, type UpdateResult } from '../commands/gate/update.ts';
import type { Session } from '../commands/session.ts';
import { sweep as sweepStrategies } from '../commands/sweep.ts';
import type { Explained } from '../core/explain/explained.ts';
import { withGasReport } from '../core/gas-report/command.ts';
import type { GasReport } from '../core/gas-report/report.ts';
import type { Gate } from '../core/gate/verdict.ts';
import { OUTPUT_FILES, type Report, reportSchema } from '../core/report.ts';
import { writeWhole } from '../files/write.ts';
import { baselineJson } from '../render/gate/formats.ts';
import {
  removeGate,
  saveExplained,
  saveGasReport,
  saveGate,
  savePatch,
  saveReport,
} from './save.ts';

// Both the command line and scripts call these functions. Each one runs a command, saves its
// files if the session asks for that, and returns the result.

export { checkLimits } from '../commands/check-limits.ts';

interface Saved {
  /** The names of the files that were written into the output folder. */
  readonly saved: readonly string[];
}

/** A sweep, or the search of `--functions`. Before a proof starts, the report is saved and given to `beforeProof`. */
export async function sweep(
  session: Session,
  beforeProof?: BeforeProof,
): Promise<ApplyResult & Saved> {
  const { options, savesFiles } = session;
  async function keep(searched: Report): Promise<void> {
    if (savesFiles) await saveReport(reportSchema.parse(searched), options);
    await beforeProof?.(searched);
  }
  const { patch, ...result } =
    options.mode === 'functions'
      ? await functions(session, keep)
      : { ...(await sweepStrategies(session, keep)), patch: undefined };
  // Parsing gives the fields the order that they have when the report is read back.
  const report = reportSchema.parse(result.report);
  if (!savesFiles) return { ...result, report, saved: [] };
  if (patch !== undefined) await savePatch(join(options.out, OUTPUT_FILES.patch), patch);
  const saved = [...(patch ? [OUTPUT_FILES.patch] : []), ...(await saveReport(report, options))];
  return { ...result, report, saved };
}

export async function explain(session: Session): Promise<{ explained: Explained } & Saved> {
  const result = await explainClasses(session);
  const saved = session.savesFiles ? await saveExplained(result, session.options) : [];
  return { explained: result.explained, saved };
}

export async function gasReport(session: Session): Promise<{ report: GasReport } & Saved> {
  const report = await reportGas(session);
  return { report, saved: session.savesFiles ? await saveGasReport(report, session.options) : [] };
}

export async function check(session: Session): Promise<Gate> {
  const { options, savesFiles } = session;
  if (savesFiles) removeGate(options);
  const gate = withGasReport(await checkProject(session), options.arguments.sweep);
  if (savesFiles) await saveGate(gate, options);
  return gate;
}

/** Always writes the baseline, since that is what it is called for. */
export async function update(session: Session): Promise<UpdateResult> {
  const result = await measureBaseline(session);
  await writeWhole(session.options.baseline, baselineJson(result.baseline), true);
  return result;
}
