import type { ClassDifference } from '../core/explain/differences.ts';
import type { Explained } from '../core/explain/explained.ts';
import type { ClassExplanation } from '../core/explain/explanation.ts';
import { bySize, type FunctionRow } from '../core/explain/rows.ts';
import { describeLimit } from '../core/limits.ts';
import { sum } from '../core/lists.ts';
import { grouped, signed } from '../core/text.ts';
import { type Block, type Cell, type Document, leftOut, text, toneOf } from './document.ts';
import {
  attributeCell,
  feltsCell,
  figures,
  FUNCTION,
  functionsCommand,
  nameCell,
  percentOf,
  placeCell,
  WHERE,
} from './function-cells.ts';
import { largeShares } from './split-words.ts';
import { splitBlocks } from './split.ts';

const LEADING = [
  FUNCTION,
  WHERE,
  { title: 'Attribute', short: 'Inline', kind: 'words', spare: 2 } as const,
  figures('Copies', { spare: 3 }),
];
const leading = (row: FunctionRow): Cell[] => [
  nameCell(row),
  placeCell(row),
  attributeCell(row),
  { text: grouped(row.copies) },
];

const retainedCell = ({ retainedFelts }: FunctionRow): Cell =>
  retainedFelts === undefined ? { text: '-' } : feltsCell(retainedFelts);

/** Functions with the core-library code that was inlined into each. */
export const functionTable = (rows: readonly FunctionRow[], casmFelts: number): Block => ({
  kind: 'table',
  columns: [...LEADING, figures('Felts'), figures('Share', { spare: 1 }), figures('Retained')],
  rows: rows.map((row) => [
    ...leading(row),
    feltsCell(row.withCoreFelts, row.exact),
    { text: percentOf(row.withCoreFelts, casmFelts) },
    retainedCell(row),
  ]),
});

function entryPointTable({ entryPoints }: ClassExplanation, most: number): Block[] {
  if (entryPoints.length === 0) return [];
  return [
    {
      kind: 'table',
      columns: [{ title: 'Entry point', kind: 'name' }, figures('Retained'), figures('Reached')],
      rows: entryPoints
        .slice(0, most)
        .map((entry) => [
          { text: entry.name },
          feltsCell(entry.retainedFelts),
          feltsCell(entry.reachedFelts),
        ]),
    },
    ...leftOut(entryPoints.length - most),
  ];
}

function functionsOf(
  { functions, casmFelts }: ClassExplanation,
  owner: FunctionRow['owner'],
  heading: string,
  most: number,
): Block[] {
  const rows = functions
    .filter((row) => row.owner === owner && row.withCoreFelts > 0)
    .sort(
      bySize((row) =>
        row.kind === 'wrapper'
          ? row.withCoreFelts
          : Math.max(row.retainedFelts ?? 0, row.withCoreFelts),
      ),
    );
  return rows.length > 0
    ? [text(heading), functionTable(rows.slice(0, most), casmFelts), ...leftOut(rows.length - most)]
    : [];
}

const packageTable = ({ packages, casmFelts }: ClassExplanation): Block => ({
  kind: 'table',
  columns: [{ title: 'Package', kind: 'name' }, figures('Felts'), figures('Share')],
  rows: packages
    .toSorted(bySize((row) => row.withCoreFelts))
    .map((row) => [
      { text: row.name },
      feltsCell(row.withCoreFelts),
      { text: percentOf(row.withCoreFelts, casmFelts) },
    ]),
});

const classDocument = (explanation: ClassExplanation, most: number): Document => [
  [
    {
      kind: 'title',
      text: `${explanation.path}: ${grouped(explanation.casmFelts)} CASM felts, ${grouped(explanation.sierraFelts)} Sierra felts`,
    },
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

const distances = (contracts: readonly ClassExplanation[]): Block[] =>
  contracts.map(({ path, nearestLimit: nearest }) =>
    nearest
      ? {
          kind: 'item',
          text: `${path} has ${describeLimit(nearest)}`,
          ...(nearest.value > nearest.limit && { tone: 'bad' }),
        }
      : { kind: 'item', text: `${path} has no limit` },
  );

function legend(contracts: readonly ClassExplanation[]): Block[] {
  const apportioned = sum(contracts.map(({ apportionedFelts }) => apportionedFelts));
  return [
    "Felts: the function's CASM in all its copies, with the core-library code that is inlined into it.",
    'Retained: the felts that would leave the class with it. A function that is always inlined has none.',
    'Reached: all the code that an entry point can run.',
    ...(apportioned > 0
      ? [
          `~ marks an estimate: ${grouped(apportioned)} felts could not be assigned exactly to a function or to the code inlined into it.`,
        ]
      : []),
  ].map((line) => text(line, 'dim'));
}

function differenceDocument(
  { path, before, after, functions }: ClassDifference,
  [from, to]: readonly [string, string],
  most: number,
): Document {
  const change = (figure: keyof typeof before): string =>
    `${grouped(before[figure])} to ${grouped(after[figure])} (${signed(after[figure] - before[figure])})`;
  const table: Block = {
    kind: 'table',
    columns: [
      FUNCTION,
      WHERE,
      figures('Copies'),
      figures(`At ${from}`),
      figures(`At ${to}`),
      figures('Change'),
    ],
    rows: functions
      .slice(0, most)
      .map((row) => [
        nameCell(row),
        placeCell(row),
        { text: `${grouped(row.copiesBefore)} to ${grouped(row.copiesAfter)}` },
        feltsCell(row.before),
        feltsCell(row.after),
        { text: signed(row.after - row.before), tone: toneOf(row.after - row.before) },
      ]),
  };
  return [
    [
      {
        kind: 'title',
        text: `${path}: CASM felts ${change('casmFelts')}, Sierra felts ${change('sierraFelts')}`,
      },
    ],
    functions.length > 0
      ? [
          text('Each function with the core-library code that is inlined into it:'),
          table,
          ...leftOut(functions.length - most),
        ]
      : [text('No function differs.')],
  ];
}

/** `most` bounds the rows of each table. */
export function explainDocument(explained: Explained, most: number): Document {
  const { project, profile, strategy, contracts, difference } = explained;
  const setting = difference ? `from ${difference.from} to ${strategy}` : strategy;
  return [
    [
      { kind: 'title', text: `${project}: ${profile} profile, inlining-strategy ${setting}` },
      ...distances(contracts),
    ],
    ...contracts.map((one) => splitBlocks(one.path, one)),
    ...(difference
      ? difference.contracts.flatMap((one) =>
          differenceDocument(one, [String(difference.from), String(strategy)], most),
        )
      : [...contracts.flatMap((one) => classDocument(one, most)), legend(contracts)]),
    [
      text('To look for #[inline] attributes that make the classes smaller:'),
      functionsCommand(explained.arguments),
    ],
  ];
}
