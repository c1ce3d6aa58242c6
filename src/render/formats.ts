import { warningsOf } from '../core/findings.ts';
import type { Gate } from '../core/gate.ts';
import type { Format } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import { gateCsv, reportCsv } from './csv.ts';
import { items, text } from './document.ts';
import { gateDocument } from './gate.ts';
import { toJson } from './json.ts';
import { toMarkdown } from './markdown.ts';
import { sweepDocument } from './sweep.ts';
import { type Screen, toTerminal } from './terminal.ts';

/** Lines of a table. JSON and CSV are never cut. */
const MOST = { terminal: 100, markdown: 300 };

export function reportMarkdown(report: Report): string {
  const { scarb, cairo, snforge } = report.toolchain;
  const tools = `Scarb ${scarb}, Cairo ${cairo}${snforge === null ? '' : `, snforge ${snforge}`}`;
  return toMarkdown([
    ...sweepDocument(report, MOST.markdown),
    items(warningsOf(report), MOST.markdown),
    [
      text(
        `Measured with ${tools}. Gas is L2 gas. Front: no other strategy beats it on both gas and size.`,
      ),
    ],
  ]);
}

export function renderReport(report: Report, format: Format, screen: Screen): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(sweepDocument(report, MOST.terminal), screen);
    case 'markdown':
      return reportMarkdown(report);
    case 'csv':
      return reportCsv(report);
    case 'json':
      return toJson(report);
  }
}

export function renderGate(gate: Gate, format: Format, screen: Screen): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(gateDocument(gate, MOST.terminal), screen);
    case 'markdown':
      return toMarkdown(gateDocument(gate, MOST.markdown));
    case 'csv':
      return gateCsv(gate);
    case 'json':
      return toJson(gate);
  }
}
