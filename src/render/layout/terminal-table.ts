import { stripVTControlCharacters } from 'node:util';
import Table from 'cli-table3';
import { sum, unique } from '../../core/lists.ts';
import { shortestPath } from '../../core/names.ts';
import type { Cell, TableBlock } from './document.ts';
import { escapeControls } from './escape-controls.ts';
import { paint, type Screen, wrap } from './screen.ts';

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

interface Layout {
  readonly short: boolean;
  readonly gap: number;
  /** The indexes of the columns that are shown. */
  readonly shown: readonly number[];
}

/** From the widest to the narrowest. */
function layoutsOf({ columns }: TableBlock): Layout[] {
  const all = columns.map((_, index) => index);
  const spares = columns.flatMap(({ spare }) => spare ?? []).sort((a, b) => a - b);
  return [
    { short: false, gap: 2, shown: all },
    { short: true, gap: 2, shown: all },
    ...[0, ...spares].map((dropped) => ({
      short: true,
      gap: 1,
      shown: all.filter((index) => (columns[index]?.spare ?? Infinity) > dropped),
    })),
  ];
}

/** The heading and the rows. In `nameColumn`, a path with no short form gets its shortest unique end. */
function rowsOf({ columns, rows }: TableBlock, nameColumn?: number): Cell[][] {
  const names = unique(rows.map((row) => row[nameColumn ?? 0]?.text ?? ''));
  return [
    columns.map(({ title, short }) => ({ text: title, short: short ?? title, tone: 'bold' })),
    ...rows.map((row) =>
      row.map((cell, index) =>
        index === nameColumn ? { short: shortestPath(cell.text, names), ...cell } : cell,
      ),
    ),
  ];
}

const wordsOf = (cell: Cell | undefined, short: boolean): string =>
  escapeControls((short ? cell?.short : undefined) ?? cell?.text ?? '');

/** A row's detail follows it on its line, or on lines of its own if it does not fit there. */
function withDetail(line: string, block: TableBlock, row: number, screen: Screen): string[] {
  const { details = [], alignsDetails } = block;
  const detail = details[row];
  if (!detail) return [line.trimEnd()];
  const words = escapeControls(detail);
  const length = Math.max(...(alignsDetails ? details : [words]).map((one) => one.length));
  const fits =
    screen.overflows === true || stripVTControlCharacters(line).length + 2 + length <= screen.width;
  return fits
    ? [`${line}  ${paint(words, 'dim', screen)}`]
    : [line.trimEnd(), paint(wrap(`  ${words}`, screen), 'dim', screen)];
}

/** Each row is on one line wherever it fits. Else its name gets a line of its own, above its figures. */
export function drawTable(block: TableBlock, screen: Screen): string {
  const nameColumn = block.columns.findIndex(({ kind }) => kind === 'name');
  const rows = rowsOf(block, nameColumn);
  const widthOf = (index: number, short: boolean): number =>
    Math.max(...rows.map((row) => wordsOf(row[index], short).length));
  const roomForNames = ({ short, gap, shown }: Layout): number =>
    screen.width -
    gap * (shown.length - 1) -
    sum(shown.map((index) => (index === nameColumn ? 0 : widthOf(index, short))));
  const nameWidths = rows.map((row) => wordsOf(row[nameColumn], true).length).sort((a, b) => a - b);
  const usualName = nameWidths[Math.floor(0.75 * (rows.length - 1))] ?? 0;
  const allFit = (layout: Layout): boolean =>
    roomForNames(layout) >= widthOf(nameColumn, layout.short);
  const mostFit = (layout: Layout): boolean =>
    layout.gap === 1 && roomForNames(layout) >= usualName;
  // The last spare column is worth more than one line for a few long names.
  const layouts = layoutsOf(block);
  const layout =
    layouts.slice(0, -1).find(allFit) ??
    layouts.reduce((chosen, narrower) => (mostFit(chosen) ? chosen : narrower));

  const { short, gap, shown } = layout;
  const drawn = screen.overflows ? rowsOf(block) : rows;
  const names = drawn.map((row) => wordsOf(row[nameColumn], short));
  const isTooLong = (name = ''): boolean =>
    !screen.overflows && name !== '' && name.length > roomForNames(layout);
  const grid = new Table({
    chars: {
      ...Object.fromEntries(BORDERS.map((border) => [border, ''])),
      middle: ' '.repeat(gap),
    },
    style: { 'padding-left': 0, 'padding-right': 0, head: [], border: [] },
    colAligns: shown.map((index) => (block.columns[index]?.kind === 'figure' ? 'right' : 'left')),
  });
  for (const [at, row] of drawn.entries()) {
    const cells = shown.map((index) =>
      index === nameColumn && isTooLong(names[at]) ? undefined : row[index],
    );
    grid.push(cells.map((cell) => paint(wordsOf(cell, short), cell?.tone, screen)));
  }
  const lines = grid
    .toString()
    .split('\n')
    .flatMap((line, at) => [
      ...(isTooLong(names[at]) && names[at] !== names[at - 1] ? [names[at]] : []),
      ...withDetail(line, block, at - 1, screen),
    ]);
  return [
    ...lines,
    ...(short && block.key ? [paint(wrap(block.key, screen), 'dim', screen)] : []),
  ].join('\n');
}
