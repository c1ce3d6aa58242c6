import { join } from 'node:path';
import * as commands from '../api/commands.ts';
import { savePatch } from '../api/save.ts';
import { dryRun } from '../commands/dry-run.ts';
import type { Session } from '../commands/session.ts';
import { split } from '../commands/split.ts';
import { EXIT } from '../core/errors.ts';
import { hasFailed, SPLIT_PATCH } from '../core/explain/split-report.ts';
import { describeBreach } from '../core/limits.ts';
import { warningsOf } from '../core/sweep/findings.ts';
import { counted, listed } from '../core/text.ts';
import { renderExplained } from '../render/explain/explain-formats.ts';
import { renderSplit } from '../render/explain/split-report.ts';
import { renderGasReport } from '../render/gas-report/formats.ts';
import { baselineJson, renderGate } from '../render/gate/formats.ts';
import { failuresOf, remarksOf } from '../render/gate/gate-reasons.ts';
import { gateDocument } from '../render/gate/gate.ts';
import { limitsDocument, renderLimits } from '../render/gate/limits-check.ts';
import { type Document, text } from '../render/layout/document.ts';
import { toJson } from '../render/layout/json.ts';
import { toTerminal } from '../render/layout/terminal.ts';
import { planDocument } from '../render/sweep/dry-run.ts';
import { afterProofDocument, beforeProofDocument, renderReport } from '../render/sweep/formats.ts';
import { exitCodeOf } from './print-report.ts';
import type { Printer } from './printer.ts';

// Each of these runs one command, prints its result, and gives the exit code.

export async function runSweep(session: Session, printer: Printer): Promise<number> {
  const { out, format, verbosity } = session.options;
  // Where stdout is for a program, it gets one document at the end, and people read stderr.
  async function show(document: Document): Promise<void> {
    if (format === 'table') await printer.print((screen) => toTerminal(document, screen));
    else if (verbosity !== 'quiet') printer.printAside(document);
  }
  const shown = { sweep: false };
  const { report, refusal, saved } = await commands.sweep(session, async (searched) => {
    shown.sweep = true;
    await show([
      ...beforeProofDocument(searched),
      [text('Proving the change in a copy, before it is written.', 'dim'), text('')],
    ]);
  });
  if (shown.sweep && report.applied) await show(afterProofDocument(report));
  if (!shown.sweep || format !== 'table')
    await printer.print((screen) => renderReport(report, format, screen));
  for (const warning of warningsOf(report)) printer.emit({ kind: 'warning', text: warning });
  printer.emit({ kind: 'progress', text: `Saved ${saved.join(', ')} in ${out}` });
  if (refusal) throw refusal;
  return report.applied ? EXIT.done : exitCodeOf(report);
}

export async function runExplain(session: Session, { print, emit }: Printer): Promise<number> {
  const { out, format } = session.options;
  const { explained, saved } = await commands.explain(session);
  await print((screen) => renderExplained(explained, format, screen));
  emit({ kind: 'progress', text: `Saved ${listed(saved)} in ${out}` });
  return EXIT.done;
}

export async function runGasReport(session: Session, { print, emit }: Printer): Promise<number> {
  const { out, format, arguments: given } = session.options;
  const { report, saved } = await commands.gasReport(session);
  await print((screen) => renderGasReport(report, format, screen, given.sweep));
  for (const warning of report.warnings) emit({ kind: 'warning', text: warning });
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
    document: () => gateDocument(gate),
    remarks: remarksOf(gate),
  });
  return gate.passed ? EXIT.done : EXIT.failed;
}

export async function runLimits(session: Session, printer: Printer): Promise<number> {
  const result = await commands.checkLimits(session);
  await printer.print((screen) => renderLimits(result, session.options.format, screen));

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
