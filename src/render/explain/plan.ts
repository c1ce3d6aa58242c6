import type { FitPlan } from '../../core/explain/plan.ts';
import type { Unit } from '../../core/explain/rows.ts';
import type { Split } from '../../core/explain/split.ts';
import { type Block, type Document, items, text } from '../layout/document.ts';
import { feltsCell, figures, nameCell, placeCell } from './function-cells.ts';
import {
  describeChoices,
  describeLibraries,
  describeMove,
  describeRemaining,
  describeRemoval,
  describeRewrite,
  howToRewrite,
  whyNoSplit,
} from './plan-words.ts';

type Plan = FitPlan & { readonly unit: Unit };

const MOST_REMOVALS = 6;

function moveTable({ moves, libraries }: Split, unit: Unit): Block {
  const several = libraries.length > 1;
  const isMarked = moves.some(({ automatic }) => automatic !== undefined);
  return {
    kind: 'table',
    columns: [
      { title: 'What to move', kind: 'name' },
      { title: 'Where', kind: 'words' },
      figures('Saves'),
      figures('Felts passed', { short: 'Passed', spare: 1 }),
      ...(several ? [figures('Class')] : []),
      ...(isMarked ? [{ title: 'Made by', kind: 'words' } as const] : []),
    ],
    rows: moves.map((move) => [
      nameCell(move),
      placeCell(move.callSites[0] ?? move),
      feltsCell(unit === 'sierra' ? (move.savedSierraFelts ?? 0) : move.savedFelts),
      feltsCell(move.dataFelts),
      ...(several ? [{ text: String(move.library + 1) }] : []),
      ...(isMarked ? [{ text: move.automatic ? '--split' : 'hand' }] : []),
    ]),
  };
}

interface Step {
  readonly heading: string;
  readonly blocks: readonly Block[];
}

function moveStep(split: Split, { unit, otherSplits = [] }: Plan, isOnlyStep: boolean): Step {
  const { moves, libraries } = split;
  const into =
    libraries.length > 1
      ? `${libraries.length} separate classes, as it does not fit in one`
      : 'a library class';
  const forwarders = moves.some(({ kind }) => kind === 'function')
    ? [
        'Mark each function that makes a library call #[inline(never)], or the code of the call is copied into every caller.',
        "A function that moves sees the library's selector, and its values pass through their Serde. Check that neither changes what it does.",
      ]
    : [];
  return {
    heading: `Move this code into ${into}${isOnlyStep ? '' : '. That is enough by itself'}:`,
    blocks: [
      moveTable(split, unit),
      ...items([...moves.map(describeMove), ...forwarders], Infinity),
      ...[...describeRemaining(split, unit), ...describeLibraries(split, unit)].map((line) =>
        text(line),
      ),
      text(describeChoices(otherSplits), 'dim'),
    ],
  };
}

function noMoveBlock({ largestPart: part, rewrites = [], unit }: Plan): Block {
  const hasAdvice = rewrites.some(({ name }) => name === part?.name);
  const divide =
    (part?.tooLarge || part?.asLibrary) && !hasAdvice
      ? ' Divide that function into smaller ones with #[inline(never)].'
      : '';
  return text(whyNoSplit(part, unit) + divide, 'bad');
}

/** How to make a class fit, the cheapest step first. Empty for a class that fits. `setting` says how it was built. */
export function fitPlanDocument(contract: string, plan: Plan, setting?: string): Document {
  const { removals = [], rewrites = [], split, unit } = plan;
  if (split === undefined) return [];
  const cheaper = [
    {
      heading: 'Remove code that you do not need. That adds no gas to any call:',
      blocks: items(
        removals.map((removal) => describeRemoval(removal, unit)),
        MOST_REMOVALS,
      ),
    },
    {
      heading: 'Rewrite these functions:',
      blocks: [
        ...items(rewrites.map(describeRewrite), Infinity),
        ...howToRewrite(rewrites).map((line) => text(line)),
      ],
    },
  ].filter(({ blocks }) => blocks.length > 0);
  const steps = [...cheaper, ...(split ? [moveStep(split, plan, cheaper.length === 0)] : [])];
  const at = setting ? ` ${setting}` : '';
  const title =
    steps.length === 0
      ? `${contract} is too large${at}.`
      : `To make ${contract} fit${at}${steps.length > 1 ? ', try these steps in order' : ''}:`;
  const [first = [], ...rest] = [
    ...steps.map(({ heading, blocks }, index) => [
      text(steps.length > 1 ? `Step ${index + 1}. ${heading}` : heading, 'bold'),
      ...blocks,
    ]),
    ...(split || plan.automaticMoves ? [] : [[noMoveBlock(plan)]]),
  ];
  return [[{ kind: 'title', text: title }, ...first], ...rest];
}

/** The plan as one paragraph. */
export const fitPlanBlocks = (contract: string, plan: Plan, setting?: string): Block[] =>
  fitPlanDocument(contract, plan, setting).flat();
