import type { FunctionRow } from '../../core/explain/rows.ts';
import { compareText, counted, grouped } from '../../core/text.ts';
import { placeCell } from '../function-cells.ts';
import { isMoved, matches, type PageClass, type Select } from './data.ts';
import { breakable, button, element } from './dom.ts';

interface SortColumn {
  readonly title: string;
  readonly of: (row: FunctionRow) => string | number | undefined;
  /** Left out on a narrow screen. */
  readonly wide?: boolean;
}

/** A table of all the functions of a large class takes a second to lay out. */
const FIRST_ROWS = 100;

const FELTS: SortColumn = { title: 'With core', of: (row) => row.withCoreFelts };
const COLUMNS: readonly SortColumn[] = [
  { title: 'Function', of: (row) => row.name },
  { title: 'Where', of: (row) => placeCell(row).text, wide: true },
  { title: 'Copies', of: (row) => row.copies, wide: true },
  { title: 'Own felts', of: (row) => row.casmFelts, wide: true },
  FELTS,
  { title: 'Retained', of: (row) => row.retainedFelts },
];

const isText = ({ title }: SortColumn): boolean => title === 'Function' || title === 'Where';
const classOf = (column: SortColumn): string =>
  `${isText(column) ? '' : 'figure'} ${column.wide ? 'wide' : ''}`;

function rowElement(shown: PageClass, row: FunctionRow, select: Select): HTMLElement {
  const cells = COLUMNS.map((column, index) => {
    const value = column.of(row) ?? '-';
    const content = typeof value === 'number' ? [grouped(value)] : breakable(value);
    return element(
      'td',
      { class: classOf(column) },
      ...(index > 0 ? content : [button({ class: 'link' }, () => select(row.name), ...content)]),
    );
  });
  return element('tr', isMoved(shown, row.name) ? { class: 'moved' } : {}, ...cells);
}

/** Every function, in a table that sorts by any column and narrows to a search. */
export function openTable(shown: PageClass, select: Select) {
  const rows = shown.functions;
  const [body, caption] = [element('tbody'), element('caption', { 'aria-live': 'polite' })];
  let [sorted, descending, query, most] = [FELTS, true, '', FIRST_ROWS];
  const showAll = button({ class: 'link' }, () => {
    most = Infinity;
    draw();
    body.rows[FIRST_ROWS]?.querySelector('button')?.focus();
  });

  const headings = COLUMNS.map((column) => {
    const sort = (): void => {
      descending = sorted === column ? !descending : !isText(column);
      sorted = column;
      draw();
    };
    return element('th', { class: classOf(column), scope: 'col' }, button({}, sort, column.title));
  });

  function draw(): void {
    const compare = (a: FunctionRow, b: FunctionRow): number => {
      const [first = -1, second = -1] = [sorted.of(a), sorted.of(b)];
      return isText(sorted)
        ? compareText(String(first), String(second))
        : Number(first) - Number(second);
    };
    const found = rows
      .filter((row) => matches(row, query))
      .sort((a, b) => (descending ? -1 : 1) * compare(a, b));
    body.replaceChildren(...found.slice(0, most).map((row) => rowElement(shown, row, select)));
    showAll.hidden = found.length <= most;
    showAll.textContent = `Show all ${grouped(found.length)}`;
    caption.textContent = query
      ? `${found.length} of ${counted(rows.length, 'function')}`
      : counted(rows.length, 'function');
    for (const [index, heading] of headings.entries())
      heading.ariaSort =
        COLUMNS[index] === sorted ? (descending ? 'descending' : 'ascending') : null;
  }

  draw();
  return {
    node: element(
      'div',
      {},
      element('table', {}, caption, element('thead', {}, element('tr', {}, ...headings)), body),
      showAll,
    ),
    search(text: string): void {
      query = text;
      draw();
    },
  };
}
