import type { Baseline } from '../core/gate/baseline.ts';
import type { Gate } from '../core/gate/verdict.ts';
import type { Format } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import { warningsOf } from '../core/sweep/findings.ts';
import { gateCsv, reportCsv } from './csv.ts';
import { items, text } from './document.ts';
import { functionsCsv, functionsDocument } from './functions.ts';
import { gateDocument } from './gate.ts';
import { toJson } from './json.ts';
import { toMarkdown } from './markdown.ts';
import type { Screen } from './screen.ts';
import { sweepDocument } from './sweep.ts';
import { toTerminal } from './terminal.ts';

/** Lines of a table: enough for every threshold of the default range. JSON and CSV are never cut. */
const MOST = 260;

const reportDocument = (report: Report) =>
  report.functions
    ? functionsDocument(report, report.functions, MOST)
    : sweepDocument(report, MOST);

export function reportMarkdown(report: Report): string {
  const { scarb, cairo, snforge } = report.toolchain;
  const tools = `Scarb ${scarb}, Cairo ${cairo}${snforge === null ? '' : `, snforge ${snforge}`}`;
  return toMarkdown([
    ...reportDocument(report),
    items(warningsOf(report), MOST),
    [
      text(
        `Measured with ${tools}. Gas is ${report.runner === 'snforge' ? 'L2 gas' : "cairo-test's estimate, not L2 gas"}.${report.functions ? '' : ' Front: no other strategy is better on both gas and size.'}`,
      ),
    ],
  ]);
}

export function renderReport(report: Report, format: Format, screen: Screen): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(reportDocument(report), screen);
    case 'markdown':
      return reportMarkdown(report);
    case 'csv':
      return report.functions ? functionsCsv(report.functions) : reportCsv(report);
    case 'json':
      return toJson(report);
  }
}

/** Each test, contract and call has one line, so that a diff shows what changed. */
export const baselineJson = (baseline: Baseline): Buffer => toJson(baseline, 2);

export const gateMarkdown = (gate: Gate): string => toMarkdown(gateDocument(gate, MOST));

export function renderGate(gate: Gate, format: Format, screen: Screen): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(gateDocument(gate, MOST), screen);
    case 'markdown':
      return gateMarkdown(gate);
    case 'csv':
      return gateCsv(gate);
    case 'json':
      return toJson(gate);
  }
}
