import type { LineGas, Sample } from '../../core/gas-report/report.ts';
import { sum } from '../../core/lists.ts';
import { counted, grouped } from '../../core/text.ts';
import { figures, placeCell } from '../explain/function-cells.ts';
import { type Block, type Document, items, text } from '../layout/document.ts';
import { describeAdvice, shareOf, syscallWords, whatItDid } from './words.ts';

/** How much of a sample is shown. */
export interface LineView {
  readonly ownLines: number;
  readonly dependencyLines: number;
  readonly advice: number;
  /** The source is cut short, and goes under its row where it does not fit. */
  readonly isTerminal: boolean;
}

/** On 80 columns there is this much room for a line's source, and for what it did. */
const [LONGEST_SOURCE, LONGEST_DEED] = [78, 40];
/** A line below this share of its call is not worth a row. */
const SMALLEST_SHARE = 0.005;

const cut = (words: string, most: number): string =>
  words.length > most ? `${words.slice(0, most - 1)}…` : words;

function lineTable(
  title: string,
  lines: readonly LineGas[],
  most: number,
  { gas, pricesKnown }: Sample,
  { isTerminal }: LineView,
): Block[] {
  const shown = lines
    .filter((line) => !pricesKnown || line.gas >= SMALLEST_SHARE * gas)
    .slice(0, most);
  if (shown.length === 0) return [];
  const rest = lines.slice(shown.length);
  const table: Block = {
    kind: 'table',
    columns: [
      { title, kind: 'name' },
      figures('Gas'),
      figures('Share'),
      { title: 'What it did', kind: 'words' },
      ...(isTerminal ? [] : [{ title: 'Source', kind: 'name' } as const]),
    ],
    rows: shown.map((line) => [
      { ...placeCell(line), tone: undefined },
      { text: grouped(line.gas) },
      { text: shareOf(line.gas, gas) },
      { text: whatItDid(line), short: cut(whatItDid(line, true), LONGEST_DEED) },
      ...(isTerminal ? [] : [{ text: line.text || '-' }]),
    ]),
    ...(isTerminal && {
      details: shown.map((line) => cut(line.text, LONGEST_SOURCE)),
      alignsDetails: true,
    }),
  };
  const more = `${counted(rest.length, 'more line')}: ${grouped(sum(rest.map((line) => line.gas)))} gas.`;
  return [table, ...(rest.length > 0 ? [text(more, 'dim')] : [])];
}

/** The dearest lines of one call, and what to try. */
export function sampleDocument(name: string, sample: Sample, view: LineView): Document {
  const { test, gas, parts, pricesKnown, syscalls, lines, whyNoLines, advice } = sample;
  const ownedBy = (owner: LineGas['owner']): LineGas[] =>
    lines.filter((line) => line.owner === owner);
  const counts = syscallWords(syscalls).join(', ') || 'no syscall';
  const tips = items(advice.map(describeAdvice), view.advice);
  return [
    [
      { kind: 'title', text: `${name}: a typical call uses ${grouped(gas)} gas` },
      text(`In ${test}.`, 'dim'),
      ...(parts && !pricesKnown ? [text(`It makes ${counts}.`)] : []),
      ...(whyNoLines === null ? [] : [text(`No lines, because ${whyNoLines}.`)]),
      ...lineTable('Your code', ownedBy('workspace'), view.ownLines, sample, view),
    ],
    lineTable('Dependencies', ownedBy('dependency'), view.dependencyLines, sample, view),
    tips.length > 0 ? [text('What to try:', 'bold'), ...tips] : [],
  ];
}
