import { join } from 'node:path';
import type { Session } from '../commands/session.ts';
import { EXIT } from '../core/errors.ts';
import { hasFailed, SPLIT_PATCH } from '../core/explain/split-report.ts';
import { OUTPUT_FILES } from '../core/report.ts';
import { counted, listed } from '../core/text.ts';
import { writeWhole } from '../files/write.ts';
import { appliedBlocks } from '../render/sweep/applied.ts';
import { renderExplained } from '../render/explain/explain-formats.ts';
import { baselineJson, renderGate } from '../render/gate/formats.ts';
import { failuresOf, remarksOf } from '../render/gate/gate-reasons.ts';
import { gateDocument } from '../render/gate/gate.ts';
import { toJson } from '../render/layout/json.ts';
import { limitsDocument, renderLimits } from '../render/gate/limits-check.ts';
import { planDocument } from '../render/sweep/dry-run.ts';
import { renderSplit } from '../render/explain/split-report.ts';
import { toTerminal } from '../render/layout/terminal.ts';
import { check } from '../commands/gate/check.ts';
import { update } from '../commands/gate/update.ts';
import { checkLimits } from '../commands/check-limits.ts';
import { describeBreach } from '../core/limits.ts';
import { dryRun } from '../commands/dry-run.ts';
import { explain } from '../commands/explain.ts';
import { functions } from '../commands/functions.ts';
import { split } from '../commands/split.ts';
import { sweep } from '../commands/sweep.ts';
import type { Printer } from './printer.ts';
import { publish } from './publish.ts';
import { removeGate, saveGate, saveExplained, savePatch } from './save.ts';

// Each of these runs one command, saves and prints its result, and gives the exit code.

export async function runSweep(session: Session, printer: Printer): Promise<number> {
  const { report, refusal } = await sweep(session);
  const code = await publish(report, session.options, printer);
  if (refusal) throw refusal;
  if (report.applied && session.options.format === 'csv')
    printer.printAside([appliedBlocks(report.applied, report.runner, 50)]);
  return code;
}

export async function runFunctions(session: Session, printer: Printer): Promise<number> {
  const { report, refusal, patch } = await functions(session);
  const path = join(session.options.out, OUTPUT_FILES.patch);
  await savePatch(path, patch);
  if (patch) printer.emit({ kind: 'progress', text: `Saved ${path}` });
  const code = await publish(report, session.options, printer);
  if (refusal) throw refusal;
  return code;
}

export async function runExplain(session: Session, { print, emit }: Printer): Promise<number> {
  const { out, format } = session.options;
  const result = await explain(session);
  const saved = await saveExplained(result, session.options);
  await print((screen) => renderExplained(result.explained, format, screen));
  emit({ kind: 'progress', text: `Saved ${listed(saved)} in ${out}` });
  return EXIT.done;
}

export async function runSplit(session: Session, { print }: Printer): Promise<number> {
  const { options, cwd } = session;
  const path = join(options.out, SPLIT_PATCH);
  // If the run ends in an error, an earlier run's patch must be gone too.
  await savePatch(path, '');
  const { report, patch } = await split(session);
  await savePatch(path, patch);
  await print((screen) => renderSplit(report, { ...options, cwd }, screen));
  return hasFailed(report) ? EXIT.failed : EXIT.done;
}

export async function runDryRun(session: Session, { print }: Printer): Promise<number> {
  const plan = await dryRun(session);
  await print((screen) =>
    session.options.format === 'json' ? toJson(plan) : toTerminal(planDocument(plan), screen),
  );
  return EXIT.done;
}

export async function runCheck(session: Session, printer: Printer): Promise<number> {
  const { options } = session;
  removeGate(options);
  const gate = await check(session);
  await saveGate(gate, options);
  await printer.print((screen) => renderGate(gate, options.format, screen));
  await printer.reportToGitHub({
    failures: failuresOf(gate),
    document: (most) => gateDocument(gate, most),
    remarks: remarksOf(gate),
  });
  return gate.passed ? EXIT.done : EXIT.failed;
}

export async function runLimits(session: Session, printer: Printer): Promise<number> {
  const result = await checkLimits(session);
  await printer.print((screen) => renderLimits(result, session.options.format, screen));
  for (const text of result.warnings) printer.emit({ kind: 'warning', text });
  await printer.reportToGitHub({
    failures: result.breaches.map(describeBreach),
    document: (most) => limitsDocument(result, most),
    remarks: [],
  });
  return result.passed ? EXIT.done : EXIT.failed;
}

export async function runUpdate(session: Session, { print }: Printer): Promise<number> {
  const { baseline: path, format } = session.options;
  const { baseline, measured } = await update(session);
  await writeWhole(path, baselineJson(baseline), true);
  const kind = measured.runner === 'snforge' ? 'test' : 'cairo-test estimate';
  const written = `Wrote ${counted(measured.tests.length, kind)} and ${counted(measured.contracts.length, 'contract')} to ${path}\n`;
  await print(() => (format === 'json' ? baselineJson(baseline) : written));
  return EXIT.done;
}
