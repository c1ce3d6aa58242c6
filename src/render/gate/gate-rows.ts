import { isL1, keyOf } from '../../core/gate/compare.ts';
import type { Change } from '../../core/gate/verdict.ts';
import { groupBy, least } from '../../core/lists.ts';

/** An entry's changes: the one that its row shows, and the others. */
export interface Row {
  readonly shown: Change;
  readonly others: readonly Change[];
  /** The names of the other entries that changed by as much, for the same reason. */
  readonly alike: readonly string[];
}

/** The figures that say most come first. */
const FIGURE_ORDER: readonly Change['figure'][] = [
  'gas',
  'storageSlots',
  'casmFelts',
  'sierraFelts',
  'l1Gas',
  'l1DataGas',
  'casmBytes',
  'sierraBytes',
];

const failuresFirst = (a: Change, b: Change): number => Number(b.fails) - Number(a.fails);

/** Each class has a row of its own, since it has its own functions to name. */
const causeOf = ({ kind, name, figure, change, fails, causes }: Change): string =>
  JSON.stringify([kind === 'contract' ? name : kind, figure, change, fails, causes]);

/** One row for each cause: failures first, and then the largest change first. */
export const rowsOf = (changes: readonly Change[]): Row[] =>
  [...groupBy(entryRows(changes), ({ shown }) => causeOf(shown)).values()].flatMap(
    ([first, ...rest]) => (first ? { ...first, alike: rest.map(({ shown }) => shown.name) } : []),
  );

function entryRows(changes: readonly Change[]): Omit<Row, 'alike'>[] {
  const rank = new Map(changes.map((change, index) => [change, index]));
  const byFigure = (a: Change, b: Change): number =>
    failuresFirst(a, b) || FIGURE_ORDER.indexOf(a.figure) - FIGURE_ORDER.indexOf(b.figure);
  return [...groupBy(changes, keyOf).values()]
    .flatMap((all) => {
      const shown = least(all, byFigure);
      return shown
        ? { shown, others: all.filter((change) => change !== shown).sort(byFigure) }
        : [];
    })
    .sort(
      ({ shown: a }, { shown: b }) =>
        failuresFirst(a, b) ||
        Number(isL1(a)) - Number(isL1(b)) ||
        (rank.get(a) ?? 0) - (rank.get(b) ?? 0),
    );
}
