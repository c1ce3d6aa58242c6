import { NOT_COUNTED } from '../../core/gas-report/choose.ts';
import { gasReportCommand } from '../../core/gas-report/command.ts';
import type { EntryPointReport, GasReport } from '../../core/gas-report/report.ts';
import type { Format } from '../../core/options.ts';
import { csv } from '../layout/csv.ts';
import { type Document, items, step, text } from '../layout/document.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { toTerminal } from '../layout/terminal.ts';
import { type LineView, sampleDocument } from './lines.ts';
import { entryPointTable } from './table.ts';
import { namerOf, PACKING_NOTE, PARTS, SLOTS_NOTE, subjectOf } from './words.ts';

interface View extends LineView {
  readonly rows: number;
  /** How many entry points get their lines, if none is named. */
  readonly samples: number;
}

const VIEWS = {
  terminal: { rows: 100, samples: 3, ownLines: 6, dependencyLines: 3, advice: 4, isTerminal: true },
  markdown: {
    rows: 1000,
    samples: 10,
    ownLines: 15,
    dependencyLines: 10,
    advice: 10,
    isTerminal: false,
  },
} satisfies Record<string, View>;

/** Users pay again and again for the calls that change state, so those come before views and constructors. */
function byInterest({ entryPoints }: GasReport): EntryPointReport[] {
  const rank = ({ kind }: EntryPointReport): number => ['view', 'constructor'].indexOf(kind);
  return entryPoints.toSorted((a, b) => rank(a) - rank(b));
}

/** `args` are the arguments that a printed command repeats. */
function documentOf(report: GasReport, view: View, args: readonly string[]): Document {
  const nameOf = namerOf(report);
  const named = report.entryPoints.filter((row) => row.named);
  const shown = named.length > 0 ? named : byInterest(report).slice(0, view.samples);
  const next = byInterest(report).find(
    (row) => !shown.includes(row) && row.sample.lines.length > 0,
  );
  const notes = [
    shown.some(({ sample }) => sample.advice.some(({ struct }) => struct !== null)) && PACKING_NOTE,
    report.entryPoints.some(({ sample }) => sample.parts && !sample.pricesKnown) &&
      "No prices that scarb-tune knows give snforge's figure for some calls. There, Other has the gas of syscalls and events, and the lines give only their counts.",
    report.entryPoints.some(({ sample }) => !sample.parts) &&
      'A row with ? has no call that could be traced.',
    SLOTS_NOTE,
    NOT_COUNTED,
  ];
  return [
    [{ kind: 'title', text: `${report.project || 'Gas'}: ${subjectOf(report)}` }],
    entryPointTable(report, view.rows),
    ...shown.flatMap((row) => sampleDocument(nameOf(row), row.sample, view)),
    [
      ...notes.filter((note) => note !== false).map((note) => text(note)),
      ...step(
        'For the lines of another entry point:',
        next ? gasReportCommand(args, nameOf(next)) : null,
      ),
    ],
  ];
}

export function gasReportMarkdown(report: GasReport, args: readonly string[]): string {
  const { scarb, snforge } = report.toolchain;
  return toMarkdown([
    ...documentOf(report, VIEWS.markdown, args),
    items(report.warnings, Infinity),
    [text(`Measured with Scarb ${scarb} and snforge ${snforge ?? ''}.`)],
  ]);
}

const FIELDS = ['contract', 'entryPoint', 'kind', 'calls', 'min', 'mean', 'max'] as const;

const gasReportCsv = ({ entryPoints }: GasReport): string =>
  csv([
    [...FIELDS, 'sampleGas', ...PARTS.map(({ key }) => `${key}Gas`)],
    ...entryPoints.map(({ sample, ...row }) => [
      ...FIELDS.map((field) => row[field]),
      sample.gas,
      ...PARTS.map(({ key }) => sample.parts?.[key]),
    ]),
  ]);

/** Deep enough to give each source line a line of its own. */
export const gasReportJson = (report: GasReport): Buffer => toJson(report, 5);

export function renderGasReport(
  report: GasReport,
  format: Format,
  screen: Screen,
  args: readonly string[],
): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(documentOf(report, VIEWS.terminal, args), screen);
    case 'markdown':
      return gasReportMarkdown(report, args);
    case 'csv':
      return gasReportCsv(report);
    case 'json':
      return gasReportJson(report);
  }
}
