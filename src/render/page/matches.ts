import { bySize, type FunctionRow } from '../../core/explain/rows.ts';
import { lastSegment } from '../../core/names.ts';
import { placeCell, shortName } from '../explain/function-cells.ts';
import { moduleOf } from '../explain/function-tree.ts';

const wordsOf = (query: string): string[] => query.toLowerCase().trim().split(/\s+/);

/** Every form in which the page shows a function's name and place. */
function shownTextOf(row: FunctionRow): string {
  const { text, short = '' } = placeCell(row);
  const names = [row.name, shortName(row.name).join('::'), `${row.package}::${moduleOf(row)}`];
  return [...names, text, short].join(' ').toLowerCase();
}

/** Whether each word of the query is in the function's name or in its place. */
export const matches = (row: FunctionRow, query: string): boolean =>
  wordsOf(query).every((word) => shownTextOf(row).includes(word));

/** The functions that match, the best first. For `vote`, that is `vote`, then `get_vote`, then `vote::new`. */
export function bestMatches(rows: readonly FunctionRow[], query: string): FunctionRow[] {
  const words = wordsOf(query).map(lastSegment);
  const closeness = ({ name }: FunctionRow): number => {
    const last = lastSegment(name).toLowerCase();
    if (words.includes(last)) return 2;
    return words.some((word) => last.includes(word)) ? 1 : 0;
  };
  const largestFirst = bySize((row: FunctionRow) => row.withCoreFelts);
  return rows
    .filter((row) => matches(row, query))
    .sort((a, b) => closeness(b) - closeness(a) || largestFirst(a, b));
}
