import type { Format } from '../../core/options.ts';
import type { Report } from '../../core/report.ts';
import { warningsOf } from '../../core/sweep/findings.ts';
import { reportCsv } from './csv.ts';
import { items, text } from '../layout/document.ts';
import { functionsCsv, functionsDocument } from './functions.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { sweepDocument } from './sweep.ts';
import { toTerminal } from '../layout/terminal.ts';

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
