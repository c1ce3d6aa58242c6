import { join } from 'node:path';
import * as commands from '../api/commands.ts';
import { savePatch } from '../api/save.ts';
import { dryRun } from '../commands/dry-run.ts';
import type { Session } from '../commands/session.ts';
import { EXIT } from '../core/errors.ts';
import { hasFailed, SPLIT_PATCH } from '../core/explain/split-report.ts';
import { counted, listed } from '../core/text.ts';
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
import { describeBreach } from '../core/limits.ts';
import { split } from '../commands/split.ts';
import type { Printer } from './printer.ts';
import { printReport } from './print-report.ts';

// Each of these runs one command, prints its result, and gives the exit code.

export async function runSweep(session: Session, printer: Printer): Promise<number> {
  const { out, format } = session.options;
  const { report, refusal, saved } = await commands.sweep(session);
  const code = await printReport(report, format, printer);
  printer.emit({ kind: 'progress', text: `Saved ${saved.join(', ')} in ${out}` });
  if (refusal) throw refusal;
  if (report.applied && !report.functions && format === 'csv')
    printer.printAside([appliedBlocks(report.applied, report.runner, 50)]);
  return code;
}

export async function runExplain(session: Session, { print, emit }: Printer): Promise<number> {
  const { out, format } = session.options;
  const { explained, saved } = await commands.explain(session);
  await print((screen) => renderExplained(explained, format, screen));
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
  const gate = await commands.check(session);
  await printer.print((screen) => renderGate(gate, options.format, screen));
  await printer.reportToGitHub({
    failures: failuresOf(gate),
    document: (most) => gateDocument(gate, most),
    remarks: remarksOf(gate),
  });
  return gate.passed ? EXIT.done : EXIT.failed;
}

export async function runLimits(session: Session, printer: Printer): Promise<number> {
  const result = await commands.checkLimits(session);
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
  const { baseline, measured } = await commands.update(session);
  const kind = measured.runner === 'snforge' ? 'test' : 'cairo-test estimate';
  const written = `Wrote ${counted(measured.tests.length, kind)} and ${counted(measured.contracts.length, 'contract')} to ${path}\n`;
  await print(() => (format === 'json' ? baselineJson(baseline) : written));
  return EXIT.done;
}
