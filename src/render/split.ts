import type { ClassExplanation } from '../core/explain/explanation.ts';
import { type Block, items, text } from './document.ts';
import { feltsCell, figures, nameCell, placeCell } from './function-cells.ts';
import { cautionsOf, describeRemaining, whyNoSplit } from './split-words.ts';

/** What to move out of a class that is too large, or why nothing will do. `setting` says how it was built. */
export function splitBlocks(
  contract: string,
  { split, largestPart }: Pick<ClassExplanation, 'split' | 'largestPart'>,
  setting?: string,
): Block[] {
  if (split === undefined) return [];
  const at = setting ? ` ${setting}` : '';
  if (split === null)
    return [text(`${contract} is too large${at}. ${whyNoSplit(largestPart)}`, 'bad')];
  const table: Block = {
    kind: 'table',
    columns: [
      { title: 'What to move', kind: 'name' },
      { title: 'Where', kind: 'words' },
      figures('Saves'),
      figures('New class'),
      figures('Felts passed', { short: 'Passed', spare: 1 }),
    ],
    rows: split.moves.map((move) => [
      nameCell(move),
      placeCell(move),
      feltsCell(move.savedFelts),
      feltsCell(move.libraryFelts),
      move.kind === 'entryPoint' ? { text: '-' } : feltsCell(move.dataFelts),
    ]),
  };
  return [
    text(
      `To make ${contract} fit${at}, move this code into another class, and reach it by a library call:`,
      'bold',
    ),
    table,
    ...describeRemaining(split).map((line) => text(line)),
    ...items(split.moves.flatMap(cautionsOf), Infinity),
  ];
}
