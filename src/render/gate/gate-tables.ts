import type { Change, Entry, Gate } from '../../core/gate/verdict.ts';
import { sum } from '../../core/lists.ts';
import { shortestPath } from '../../core/names.ts';
import { OUTPUT_FILES } from '../../core/report.ts';
import { grouped, listed, signed, signedPercent } from '../../core/text.ts';
import { nameCell, placeCell } from '../explain/function-cells.ts';
import { type Block, text, toneOf } from '../layout/document.ts';
import { describeCauses } from './gate-causes.ts';
import { figureOf } from './gate-reasons.ts';
import { type Row, rowsOf } from './gate-rows.ts';

/** An entry point with its contract's name, or a class or a test by its own. */
export const shortNameOf = ({ kind, name }: Entry): string =>
  name
    .split('::')
    .slice(kind === 'entryPoint' ? -2 : -1)
    .join('::');

const MOST_ALIKE = 1;

const BY_DEAREST = 'dearest calls, as tests changed';

function grownIn({ grown }: Gate, { kind, name }: Entry): string[] {
  const { functions = [] } =
    grown.find(({ contract }) => kind === 'contract' && contract === name) ?? {};
  return functions.slice(0, 1).map((change) => {
    const place = placeCell(change).text;
    const more = functions.length > 1 ? `, and ${functions.length - 1} more grew` : '';
    return `${nameCell(change).short ?? ''} ${signed(change.after - change.before)}${place && `, at ${place}`}${more}`;
  });
}

/** What a row's gas was spent on or which function grew, its other figures, and the entries that it stands for too. */
function detailOf(
  { shown, others, alike }: Row,
  gate: Gate,
  label: (entry: Entry) => string,
): string {
  // A class's other figures follow from its CASM felts.
  // New storage slots are among the causes of a test's gas.
  const telling = others.filter(
    ({ figure }) => shown.figure !== 'casmFelts' && figure !== 'storageSlots',
  );
  const names = alike.map((name) => label({ ...shown, name }));
  return [
    shown.comparedBy === 'dearest' ? BY_DEAREST : describeCauses(shown.causes),
    ...grownIn(gate, shown),
    ...telling.map((change) => `${figureOf(change, gate.runner)} ${signed(change.change)}`),
    names.length > 0 && `the same for ${listed(names, MOST_ALIKE)}`,
  ]
    .filter(Boolean)
    .join('; ');
}

const TITLES = { entryPoint: 'Gas per call', contract: 'Class', test: 'Test' };

/** The changes of one kind that the verdict rests on. */
export const decidingChanges = ({ changes }: Gate, kind: Entry['kind']): Change[] =>
  changes.filter((change) => change.kind === kind && change.decides);

export function changeTable(gate: Gate, kind: Entry['kind'], most: number): Block[] {
  const all = rowsOf(decidingChanges(gate, kind));
  if (all.length === 0) return [];
  const [rows, rest] = [all.slice(0, most), all.slice(most)];
  const names = gate.changes.filter((change) => change.kind === kind).map(({ name }) => name);
  const label = (entry: Entry): string =>
    [shortNameOf(entry), shortestPath(entry.name, names)].reduce((a, b) =>
      b.length > a.length ? b : a,
    );
  const hasFigure = kind !== 'entryPoint';
  return [
    {
      kind: 'table',
      columns: [
        { title: TITLES[kind], kind: 'name' },
        ...(hasFigure ? [{ title: 'Figure', kind: 'words' } as const] : []),
        { title: 'Before', kind: 'figure', spare: 1 },
        ...['After', 'Change', 'Percent'].map((title) => ({ title, kind: 'figure' as const })),
        { title: 'Gate', kind: 'words' },
      ],
      rows: rows.map(({ shown }) => [
        { text: label(shown), short: label(shown) },
        ...(hasFigure ? [{ text: figureOf(shown, gate.runner) }] : []),
        { text: grouped(shown.before) },
        { text: grouped(shown.after) },
        { text: signed(shown.change), tone: toneOf(shown.change) },
        { text: signedPercent(shown.percent), tone: toneOf(shown.change) },
        shown.fails ? { text: 'fails', tone: 'bad' } : { text: 'ok' },
      ]),
      details: rows.map((row) => detailOf(row, gate, label)),
    },
    ...inGateJson(sum(rest.map(({ alike }) => 1 + alike.length))),
  ];
}

export const inGateJson = (count: number): Block[] =>
  count > 0 ? [text(`${grouped(count)} more are in ${OUTPUT_FILES.gateJson}.`, 'dim')] : [];
