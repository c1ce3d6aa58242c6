import Table from 'cli-table3';
import colours from 'picocolors';
import wrapAnsi from 'wrap-ansi';
import type { Block, Cell, Document, TableBlock, Tone } from './document.ts';
import { inert } from './inert.ts';

export interface Screen {
  readonly width: number;
  readonly colour: boolean;
  /** Whether to break long sentences. In a log they stay whole, so that they can be searched for. */
  readonly wraps: boolean;
}

const BORDERS = [
  'top',
  'top-mid',
  'top-left',
  'top-right',
  'bottom',
  'bottom-mid',
  'bottom-left',
  'bottom-right',
  'left',
  'left-mid',
  'mid',
  'mid-mid',
  'right',
  'right-mid',
];

export function paint(words: string, tone: Tone | undefined, { colour }: Screen): string {
  const { green, red, dim, bold } = colours.createColors(colour);
  return tone && words ? { good: green, bad: red, dim, bold }[tone](words) : words;
}

/** Later lines of a broken sentence are indented by `hang`. */
export function wrap(words: string, { width, wraps }: Screen, hang = 0): string {
  if (!wraps) return words;
  const indent = words.slice(0, words.length - words.trimStart().length);
  const lines = wrapAnsi(words, Math.max(width - hang - indent.length, 20));
  return indent + lines.replaceAll('\n', `\n${indent}${' '.repeat(hang)}`);
}

interface Layout {
  readonly short: boolean;
  readonly gap: number;
  /** Indexes of the columns in the grid. */
  readonly shown: readonly number[];
  /** The column whose names go on lines of their own, above their figures. */
  readonly lifted?: number;
}

/** From the roomiest to the tightest. */
function layoutsOf({ columns }: TableBlock): Layout[] {
  const all = columns.map((_, index) => index);
  const name = columns.findIndex(({ kind }) => kind === 'name');
  const base =
    name < 0 ? { shown: all } : { shown: all.filter((index) => index !== name), lifted: name };
  const spares = columns.flatMap(({ spare }) => spare ?? []).sort((a, b) => a - b);
  return [
    { short: false, gap: 2, shown: all },
    { short: true, gap: 2, shown: all },
    { short: true, gap: 1, shown: all },
    { short: true, gap: 2, ...base },
    ...[0, ...spares].map((dropped) => ({
      ...base,
      short: true,
      gap: 1,
      shown: base.shown.filter((index) => (columns[index]?.spare ?? Infinity) > dropped),
    })),
  ];
}

function table(block: TableBlock, screen: Screen): string {
  const head = block.columns.map(({ title, short }): Cell => ({
    text: title,
    short: short ?? title,
    tone: 'bold',
  }));
  const rows = [head, ...block.rows];
  const wordsOf = (cell: Cell | undefined, short: boolean): string =>
    inert((short ? cell?.short : undefined) ?? cell?.text ?? '');
  const widthOf = ({ short, gap, shown, lifted }: Layout): number =>
    shown.reduce(
      (width, index) =>
        width + gap + Math.max(...rows.map((row) => wordsOf(row[index], short).length)),
      lifted === undefined ? -gap : 2 - gap,
    );
  const { short, gap, shown, lifted } = layoutsOf(block).reduce((chosen, tighter) =>
    widthOf(chosen) <= screen.width ? chosen : tighter,
  );

  const grid = new Table({
    chars: {
      ...Object.fromEntries(BORDERS.map((border) => [border, ''])),
      middle: ' '.repeat(gap),
    },
    style: { 'padding-left': 0, 'padding-right': 0, head: [], border: [] },
    colAligns: shown.map((index) => (block.columns[index]?.kind === 'figure' ? 'right' : 'left')),
  });
  for (const row of rows)
    grid.push(shown.map((index) => paint(wordsOf(row[index], short), row[index]?.tone, screen)));
  const lines = grid
    .toString()
    .split('\n')
    .flatMap((line, index) => {
      if (lifted === undefined) return line.trimEnd();
      const [name, above] = [rows[index], rows[index - 1]].map((row) =>
        wordsOf(row?.[lifted], false),
      );
      return [...(name !== above ? [name ?? ''] : []), `  ${line}`.trimEnd()];
    });
  return [
    ...lines,
    ...(short && block.key ? [paint(wrap(block.key, screen), 'dim', screen)] : []),
  ].join('\n');
}

function draw(block: Block, screen: Screen): string {
  switch (block.kind) {
    case 'table':
      return table(block, screen);
    case 'title':
      return paint(wrap(inert(block.text), screen), block.tone ?? 'bold', screen);
    case 'text':
      return paint(wrap(inert(block.text), screen), block.tone, screen);
    case 'item':
      return `- ${paint(wrap(inert(block.text), screen, 2), block.tone, screen)}`;
    case 'toml':
      return block.lines.map((line) => `  ${inert(line)}`).join('\n');
    case 'command':
      // Never broken, so that it can be copied.
      return `  ${paint(inert(block.text), 'bold', screen)}`;
  }
}

export const toTerminal = (document: Document, screen: Screen): string =>
  document
    .filter((paragraph) => paragraph.length > 0)
    .map((paragraph) => paragraph.map((block) => `${draw(block, screen)}\n`).join(''))
    .join('\n');

export function bar(share: number, width = 16): string {
  const filled = Math.round(Math.min(1, share) * width);
  return '█'.repeat(filled) + '░'.repeat(width - filled);
}
