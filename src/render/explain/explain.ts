import type { ClassDifference } from '../../core/explain/differences.ts';
import type { Explained } from '../../core/explain/explained.ts';
import type { ClassExplanation } from '../../core/explain/explanation.ts';
import { describeLimit } from '../../core/limits.ts';
import { sum } from '../../core/lists.ts';
import { lastSegment } from '../../core/names.ts';
import { withoutFlags } from '../../core/options.ts';
import { grouped, listed, shellLine, signed } from '../../core/text.ts';
import { type Block, type Document, leftOut, text, toneOf } from '../layout/document.ts';
import { classDocument } from './explain-class.ts';
import {
  feltsCell,
  figures,
  FUNCTION,
  functionsCommand,
  nameCell,
  placeCell,
  WHERE,
} from './function-cells.ts';
import { fitPlanDocument } from './plan.ts';

const isOver = ({ nearestLimit: nearest }: ClassExplanation): boolean =>
  nearest !== null && nearest.value > nearest.limit;

/** A class that only macros and dependencies wrote gets no tables, unless it is too large or was asked for. */
const withTables = ({ contracts, arguments: args }: Explained): ClassExplanation[] =>
  contracts.filter(
    (one) => one.handWritten || isOver(one) || args.some((word) => /^--contracts(=|$)/.test(word)),
  );

const hasOwnFunctions = ({ functions }: ClassExplanation): boolean =>
  functions.some(({ owner, kind }) => owner === 'workspace' && kind === 'function');

const distances = (contracts: readonly ClassExplanation[]): Block[] =>
  contracts.map((one) => ({
    kind: 'item',
    text: `${one.path} has ${one.nearestLimit ? describeLimit(one.nearestLimit) : 'no limit'}`,
    ...(isOver(one) && { tone: 'bad' }),
  }));

function legend(contracts: readonly ClassExplanation[]): Block[] {
  if (contracts.length === 0) return [];
  const apportioned = sum(contracts.map(({ apportionedFelts }) => apportionedFelts));
  return [
    "CASM, Sierra: the function's felts in all its copies, with its constants and the core-library code that is inlined into it. Sierra felts are estimates.",
    'Retained: the felts that would leave the class with it. A function that is always inlined has none.',
    'Reached: all the code that an entry point can run.',
    ...(apportioned > 0
      ? [
          `~ marks an estimate: ${grouped(apportioned)} felts could not be assigned exactly to a function or to the code inlined into it.`,
        ]
      : []),
  ].map((line) => text(line, 'dim'));
}

function classesDocument(explained: Explained, most: number): Document {
  const shown = withTables(explained);
  const ownFirst = shown.toSorted(
    (a, b) => Number(hasOwnFunctions(b)) - Number(hasOwnFunctions(a)),
  );
  const hint =
    'A class with no hand-written function has no tables here. To see them, name it in --contracts.';
  return [
    ...ownFirst.flatMap((one) => classDocument(one, most)),
    [...legend(shown), ...(shown.length < explained.contracts.length ? [text(hint, 'dim')] : [])],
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

/** The command for the contracts that `--split` has a plan for. It saves no patch if one of its contracts has none. */
function splitAdvice({ contracts, hasTests, arguments: args }: Explained): Block[] {
  const planned = contracts.filter(({ automaticMoves }) => automaticMoves);
  if (planned.length === 0) return [];
  const isForAll = planned.length === contracts.filter(isOver).length;
  const words = [
    ...(isForAll ? [] : ['--contracts', planned.map(({ path }) => path).join()]),
    ...withoutFlags(args, isForAll ? ['thresholds'] : ['thresholds', 'contracts']),
    ...(hasTests === false && !args.includes('--size-only') ? ['--size-only'] : []),
  ];
  const moves = planned.map(
    ({ path, automaticMoves }) => `${listed(automaticMoves ?? [], 6)} out of ${lastSegment(path)}`,
  );
  return [
    text(`--split can write a patch that moves ${moves.join('; ')}:`),
    { kind: 'command', text: shellLine(['scarb-tune', '--split', ...words]) },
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
    ...contracts.flatMap((one) => fitPlanDocument(one.path, one)),
    splitAdvice(explained),
    ...(difference
      ? difference.contracts.flatMap((one) =>
          differenceDocument(one, [String(difference.from), String(strategy)], most),
        )
      : classesDocument(explained, most)),
    [
      text('To look for #[inline] attributes that make the classes smaller:'),
      functionsCommand(explained.arguments),
    ],
  ];
}
