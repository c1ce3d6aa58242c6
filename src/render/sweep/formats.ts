import type { Format } from '../../core/options.ts';
import type { Report } from '../../core/report.ts';
import { warningsOf } from '../../core/sweep/findings.ts';
import { type Document, items, text } from '../layout/document.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { toTerminal } from '../layout/terminal.ts';
import { gasReportAdvice } from './advice.ts';
import { appliedDocument } from './applied.ts';
import { reportCsv } from './csv.ts';
import { functionsCsv, functionsDocument } from './functions.ts';
import { sweepDocument } from './sweep.ts';
import { listLength, type View } from './view.ts';

/** Lines of a table: enough for every threshold of the default range. JSON and CSV are never cut. */
const MOST = 260;

const searchDocument = (report: Report, view: View): Document =>
  report.functions
    ? functionsDocument(report, report.functions, view)
    : sweepDocument(report, view);

const BRIEF = { most: MOST, isBrief: true, isApplying: true };

/** The two parts of a terminal's report under `--gas`, `--size` or `--apply`: before the proof, and after it. */
export const beforeProofDocument = (report: Report): Document => searchDocument(report, BRIEF);
export const afterProofDocument = (report: Report): Document => [
  ...appliedDocument(report, listLength(BRIEF)),
  gasReportAdvice(report),
];

function reportDocument(report: Report, isBrief: boolean): Document {
  const view = { most: MOST, isBrief, isApplying: report.applied !== undefined };
  return [
    ...searchDocument(report, view),
    ...appliedDocument(report, listLength(view)),
    gasReportAdvice(report),
  ];
}

export function reportMarkdown(report: Report): string {
  const { scarb, cairo, snforge } = report.toolchain;
  const tools = `Scarb ${scarb}, Cairo ${cairo}${snforge === null ? '' : `, snforge ${snforge}`}`;
  return toMarkdown([
    ...reportDocument(report, false),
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
      return toTerminal(reportDocument(report, true), screen);
    case 'markdown':
      return reportMarkdown(report);
    case 'csv':
      return report.functions ? functionsCsv(report.functions) : reportCsv(report);
    case 'json':
      return toJson(report);
  }
}
