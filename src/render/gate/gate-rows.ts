import { isL1, keyOf } from '../../core/gate/compare.ts';
import type { Change } from '../../core/gate/verdict.ts';
import { groupBy, least } from '../../core/lists.ts';

/** An entry's changes: the one that its row shows, and the others. */
export interface Row {
  readonly shown: Change;
  readonly others: readonly Change[];
}

/** The figures that say most come first. */
const FIGURE_ORDER: readonly Change['figure'][] = [
  'gas',
  'casmFelts',
  'sierraFelts',
  'l1Gas',
  'l1DataGas',
  'casmBytes',
  'sierraBytes',
];

const failuresFirst = (a: Change, b: Change): number => Number(b.fails) - Number(a.fails);

/** One row for each entry: failures first, and then the largest change first. */
export function rowsOf(changes: readonly Change[]): Row[] {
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
