import {
  type ClassExplanation,
  type EntryPointRow,
  retainedIn,
} from '../../core/explain/explanation.ts';
import {
  bySize,
  feltsOfRow,
  type FunctionRow,
  type StoredRow,
  type Unit,
} from '../../core/explain/rows.ts';
import { counted, grouped } from '../../core/text.ts';
import { type Block, type Cell, type Document, leftOut, text } from '../layout/document.ts';
import {
  attributeCell,
  feltsCell,
  feltsText,
  figures,
  FUNCTION,
  nameCell,
  percentOf,
  placeCell,
  UNIT_NAMES,
  WHERE,
} from './function-cells.ts';

const otherUnit = (unit: Unit): Unit => (unit === 'casm' ? 'sierra' : 'casm');
export const classFelts = ({ unit, casmFelts, sierraFelts }: ClassExplanation): number =>
  unit === 'sierra' ? sierraFelts : casmFelts;
const optionalCell = (felts: number | undefined): Cell =>
  felts === undefined ? { text: '-' } : feltsCell(felts);
const rowCell = (row: StoredRow, unit: Unit): Cell =>
  unit === 'sierra' ? optionalCell(row.sierraFelts) : feltsCell(row.withCoreFelts, row.exact);

/** Functions with the core-library code that was inlined into each. The class has `felts`, in `unit`. */
export const functionTable = (rows: readonly StoredRow[], felts: number, unit: Unit): Block => ({
  kind: 'table',
  columns: [
    FUNCTION,
    { ...WHERE, spare: 5 },
    { title: 'Attribute', short: 'Inline', kind: 'words', spare: 3 },
    figures('Copies', { spare: 4 }),
    figures(UNIT_NAMES[unit]),
    figures('Share', { spare: 1 }),
    figures('Retained'),
    figures(UNIT_NAMES[otherUnit(unit)], { spare: 2 }),
  ],
  rows: rows.map((row) => [
    nameCell(row),
    placeCell(row),
    attributeCell(row),
    { text: grouped(row.copies) },
    rowCell(row, unit),
    { text: percentOf(feltsOfRow(row, unit), felts) },
    optionalCell(retainedIn(row, unit)),
    rowCell(row, otherUnit(unit)),
  ]),
});

/** The `most` entry points that retain most, each under its impl. Every impl has a row. */
export function entryPointTable(
  { entryPoints, impls, unit }: ClassExplanation,
  most: number,
): Block[] {
  if (entryPoints.length === 0) return [];
  const shown = entryPoints.slice(0, most);
  const rowsOf = (impl: string | null): Cell[][] =>
    shown
      .filter((entry) => entry.impl === impl)
      .map((entry: EntryPointRow) => [
        { text: '' },
        { text: entry.name },
        optionalCell(retainedIn(entry, unit)),
        feltsCell(unit === 'sierra' ? entry.reachedSierraFelts : entry.reachedFelts),
      ]);
  const rows = [
    ...rowsOf(null),
    ...impls.flatMap((impl): Cell[][] => [
      [
        { text: impl.name, tone: 'bold' },
        {
          text: `(${counted(impl.entryPoints.length, 'entry point')})`,
          short: `(${grouped(impl.entryPoints.length)})`,
          tone: 'dim',
        },
        optionalCell(retainedIn(impl, unit)),
        { text: '' },
      ],
      ...rowsOf(impl.name),
    ]),
  ];
  const columns = [
    { title: 'Impl', kind: 'name' },
    { title: 'Entry point', kind: 'name' },
    figures('Retained'),
    figures('Reached', { spare: 1 }),
  ] as const;
  const first = impls.length > 0 ? 0 : 1;
  return [
    { kind: 'table', columns: columns.slice(first), rows: rows.map((row) => row.slice(first)) },
    ...leftOut(entryPoints.length - most),
  ];
}

function functionsOf(
  explanation: ClassExplanation,
  owner: FunctionRow['owner'],
  heading: string,
  most: number,
): Block[] {
  const { functions, unit } = explanation;
  // A wrapper retains its whole entry point, which has a row in the table above.
  const size = (row: FunctionRow): number =>
    Math.max(feltsOfRow(row, unit), row.kind === 'wrapper' ? 0 : (retainedIn(row, unit) ?? 0));
  const rows = functions
    .filter((row) => row.owner === owner && row.withCoreFelts > 0)
    .sort(bySize(size));
  if (rows.length === 0) return [];
  return [
    text(heading),
    functionTable(rows.slice(0, most), classFelts(explanation), unit),
    ...leftOut(rows.length - most),
  ];
}

function packageTable(explanation: ClassExplanation): Block {
  const { packages, unit } = explanation;
  return {
    kind: 'table',
    columns: [{ title: 'Package', kind: 'name' }, figures(UNIT_NAMES[unit]), figures('Share')],
    rows: packages
      .toSorted(bySize((row) => feltsOfRow(row, unit)))
      .map((row) => [
        { text: row.name },
        feltsCell(feltsOfRow(row, unit)),
        { text: percentOf(feltsOfRow(row, unit), classFelts(explanation)) },
      ]),
  };
}

const LARGE_DEPENDENCY = 0.2;
const LARGE_PANIC_TEXT = 0.1;

/** Sentences on what takes a large share of a class. */
export function largeShares(explanation: ClassExplanation): string[] {
  const { casmFelts, unit, dependencies, packages, panicTextFelts, repeatedAlwaysFelts } =
    explanation;
  const casmShare = (part: number): string =>
    `${feltsText(part, 'casm')} (${percentOf(part, casmFelts)})`;
  const largeDependencies = dependencies.flatMap((dependency) => {
    const [lost = 0, whole] = [retainedIn(dependency, unit), classFelts(explanation)];
    const own = packages.find(({ name }) => name === dependency.name);
    if (!own || lost < LARGE_DEPENDENCY * whole) return [];
    const ownFelts = feltsOfRow(own, unit);
    const ofOwn = ownFelts < lost ? ` The package's own code has ${grouped(ownFelts)}.` : '';
    return `Without the functions of ${own.name} and the code that only they use, the class would lose ${feltsText(lost, unit)} (${percentOf(lost, whole)}).${ofOwn}`;
  });
  return [
    ...largeDependencies,
    panicTextFelts >= LARGE_PANIC_TEXT * casmFelts &&
      `ByteArray panic messages take ${casmShare(panicTextFelts)}. A short string, as in assert(ok, 'text'), needs none of that code.`,
    repeatedAlwaysFelts > 0 &&
      `Extra copies of #[inline(always)] functions take ${casmShare(repeatedAlwaysFelts)}.`,
  ].filter((line) => line !== false);
}

/** Where the felts of one class are. `most` bounds the rows of each table. */
export const classDocument = (explanation: ClassExplanation, most: number): Document => [
  [
    {
      kind: 'title',
      text: `${explanation.path}: ${feltsText(explanation.casmFelts, 'casm')}, ${feltsText(explanation.sierraFelts, 'sierra')}`,
    },
    ...(explanation.unit === 'sierra'
      ? [text('Its nearest limit is on Sierra, so the tables count Sierra felts.')]
      : []),
    ...largeShares(explanation).map((line) => text(line)),
  ],
  entryPointTable(explanation, most),
  functionsOf(explanation, 'workspace', 'Your functions:', most),
  functionsOf(explanation, 'dependency', 'Functions of dependencies:', Math.ceil(most / 2)),
  [packageTable(explanation)],
  functionsOf(
    explanation,
    'core',
    'Functions of the core library that are not inlined:',
    Math.ceil(most / 2),
  ),
];
