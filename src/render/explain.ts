import type { ClassDifference } from '../core/explain/differences.ts';
import type { Explained } from '../core/explain/explained.ts';
import {
  type ClassExplanation,
  type FunctionRow,
  heaviestFunctions,
} from '../core/explain/explanation.ts';
import { describeBreach } from '../core/limits.ts';
import { sum } from '../core/lists.ts';
import { counted, grouped, signed } from '../core/text.ts';
import { type Block, type Cell, type Document, items, leftOut, text, toneOf } from './document.ts';
import {
  attributeCell,
  feltsCell,
  figures,
  FUNCTION,
  functionsCommand,
  nameCell,
  placeCell,
  shareOf,
  WHERE,
} from './function-cells.ts';

const LEADING = [
  FUNCTION,
  WHERE,
  { title: 'Attribute', short: 'Inline', kind: 'words', spare: 3 } as const,
  figures('Copies'),
];
const leading = (row: FunctionRow): Cell[] => [
  nameCell(row),
  placeCell(row),
  attributeCell(row),
  { text: grouped(row.copies) },
];

function ownCode({ functions, casmFelts }: ClassExplanation, most: number): Block[] {
  const rows = functions.filter((row) => row.casmFelts > 0);
  const rest = rows.slice(most);
  const size = (some: readonly FunctionRow[]): Cell[] => {
    const felts = sum(some.map((row) => row.casmFelts));
    return [
      feltsCell(
        felts,
        some.every(({ exact }) => exact),
      ),
      { text: shareOf(felts, casmFelts) },
    ];
  };
  const others = [
    { text: `(${counted(rest.length, 'other')})` },
    { text: '' },
    { text: '' },
    { text: '' },
  ];
  return [
    text('Each function by its own code, in all its copies:'),
    {
      kind: 'table',
      columns: [...LEADING, figures('CASM felts', { short: 'Felts' }), figures('Share')],
      rows: [
        ...rows.slice(0, most).map((row) => [...leading(row), ...size([row])]),
        ...(rest.length > 0 ? [[...others, ...size(rest)]] : []),
      ],
    },
  ];
}

/** A table of functions with the core-library code that was inlined into each. */
export const withCoreTable = (rows: readonly FunctionRow[], casmFelts: number): Block => ({
  kind: 'table',
  columns: [
    ...LEADING,
    figures('With core', { short: 'Felts' }),
    figures('Share'),
    figures('With all inlined', { short: 'All', spare: 1 }),
  ],
  rows: rows.map((row) => [
    ...leading(row),
    feltsCell(row.withCoreFelts, row.exact),
    { text: shareOf(row.withCoreFelts, casmFelts) },
    feltsCell(row.totalFelts, row.exact),
  ]),
  key: 'Felts: with the core-library code inlined into it. All: with all code inlined into it.',
});

function exactness({ apportionedFelts, casmFelts }: ClassExplanation): Block {
  const apportioned = `~ marks an apportioned figure: ${grouped(apportionedFelts)} felts (${shareOf(apportionedFelts, casmFelts)}) were shared by an estimate between functions and what was inlined into them. The others are exact.`;
  return text(apportionedFelts > 0 ? apportioned : 'All figures are exact.', 'dim');
}

function classDocument(explanation: ClassExplanation, most: number): Document {
  const { path, sierraFelts, casmFelts, packages, repeatedAlwaysFelts: repeated } = explanation;
  const isExact = (name: string): boolean =>
    explanation.functions.every((row) => row.exact || row.package !== name);
  return [
    [
      {
        kind: 'title',
        text: `${path}: ${grouped(casmFelts)} CASM felts, ${grouped(sierraFelts)} Sierra felts`,
      },
    ],
    ownCode(explanation, most),
    [
      text('Functions outside the core library, with what was inlined into them:'),
      withCoreTable(heaviestFunctions(explanation).slice(0, most), casmFelts),
    ],
    [
      {
        kind: 'table',
        columns: [
          { title: 'Package', kind: 'name' },
          figures('Own felts'),
          figures('Share'),
          figures('With core'),
          figures('Share'),
        ],
        rows: packages.map((row) => [
          { text: row.name },
          ...[row.casmFelts, row.withCoreFelts].flatMap((felts) => [
            feltsCell(felts, isExact(row.name)),
            { text: shareOf(felts, casmFelts) },
          ]),
        ]),
      },
    ],
    [
      ...(repeated > 0
        ? [
            text(
              `Second and later copies of #[inline(always)] functions take ${grouped(repeated)} felts (${shareOf(repeated, casmFelts)}).`,
            ),
          ]
        : []),
      exactness(explanation),
    ],
  ];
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
  const { project, profile, strategy, contracts, difference, breaches } = explained;
  const setting = difference ? `from ${difference.from} to ${strategy}` : strategy;
  return [
    [{ kind: 'title', text: `${project}: ${profile} profile, inlining-strategy ${setting}` }],
    ...(difference
      ? difference.contracts.flatMap((one) =>
          differenceDocument(one, [String(difference.from), String(strategy)], most),
        )
      : contracts.flatMap((one) => classDocument(one, most))),
    items(breaches.map(describeBreach), most, 'bad'),
    [
      text('To search for the attributes that make it smaller:'),
      functionsCommand(explained.arguments),
    ],
  ];
}
