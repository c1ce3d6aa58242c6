import type { Change, Gate } from '../../core/gate/verdict.ts';
import { grouped, signed, signedPercent } from '../../core/text.ts';
import { type Block, type Cell, type Column, leftOut, toneOf } from '../layout/document.ts';
import { describeCauses } from './gate-causes.ts';
import { figureOf } from './gate-reasons.ts';
import { type Row, rowsOf } from './gate-rows.ts';

/** What a row's gas was spent on, and how its other figures changed. */
function detailOf({ shown, others }: Row, runner: Gate['runner']): string {
  // A class's bytes follow from its felts.
  const telling = others.filter(
    ({ figure }) => !(figure.endsWith('Bytes') && shown.figure.endsWith('Felts')),
  );
  const figures = telling.map((change) => `${figureOf(change, runner)} ${signed(change.change)}`);
  return [describeCauses(shown.causes), ...figures].filter(Boolean).join('; ');
}

const FIGURE_COLUMNS: readonly Column[] = [
  { title: 'Before', kind: 'figure', spare: 1 },
  { title: 'After', kind: 'figure' },
  { title: 'Change', kind: 'figure' },
  { title: 'Percent', kind: 'figure' },
  { title: 'Gate', kind: 'words' },
];

const figureCells = (
  { before, after, change, percent, fails }: Change,
  passing: string,
): Cell[] => [
  { text: grouped(before) },
  { text: grouped(after) },
  { text: signed(change), tone: toneOf(change) },
  { text: signedPercent(percent), tone: toneOf(change) },
  fails ? { text: 'fails', tone: 'bad' } : { text: passing },
];

/** The entry points whose mean gas changed. */
export function entryPointTable({ changes, entryPoints }: Gate, most: number): Block[] {
  const all = rowsOf(changes.filter(({ kind }) => kind === 'entryPoint'));
  if (all.length === 0) return [];
  const named = new Set(entryPoints?.named);
  const rows = all
    .slice(0, most)
    .map(({ shown }) => [
      { text: shown.name, short: shown.name.split('::').slice(-2).join('::') },
      ...figureCells(shown, named.has(shown.name) ? 'ok' : '-'),
    ]);
  const name: Column = { title: 'Entry point, gas per call', short: 'Gas per call', kind: 'name' };
  return [
    { kind: 'table', columns: [name, ...FIGURE_COLUMNS], rows },
    ...leftOut(all.length - most),
  ];
}

/** The tests and contracts that changed. */
export function entryTable({ changes, runner }: Gate, most: number): Block[] {
  const all = rowsOf(changes.filter(({ kind }) => kind !== 'entryPoint'));
  if (all.length === 0) return [];
  const rows = all.slice(0, most);
  return [
    {
      kind: 'table',
      columns: [
        { title: 'Entry', kind: 'name' },
        { title: 'Figure', kind: 'words' },
        ...FIGURE_COLUMNS,
      ],
      rows: rows.map(({ shown }) => [
        { text: shown.name },
        { text: figureOf(shown, runner) },
        ...figureCells(shown, 'ok'),
      ]),
      details: rows.map((row) => detailOf(row, runner)),
    },
    ...leftOut(all.length - most),
  ];
}
