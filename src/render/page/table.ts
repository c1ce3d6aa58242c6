import { retainedIn } from '../../core/explain/explanation.ts';
import type { FunctionRow, Unit } from '../../core/explain/rows.ts';
import { counted, grouped } from '../../core/text.ts';
import { feltsCell, placeCell } from '../explain/function-cells.ts';
import { isMoved } from '../explain/function-tree.ts';
import type { Navigate, Panel } from './address.ts';
import { countsInCallers, type PageClass } from './data.ts';
import { breakable, button, element, link, redraw } from './dom.ts';
import { matches } from './matches.ts';

interface SortColumn {
  readonly title: string;
  readonly kind: 'name' | 'words' | 'figure';
  readonly of: (row: FunctionRow) => string | number | undefined;
  /** The cell, if it shows more than the value that the column sorts by. */
  readonly content?: (row: FunctionRow) => (Node | string)[];
  /** Left out on a narrow screen. */
  readonly wide?: boolean;
}

/** A table of all the functions of a large class takes a second to lay out. */
const FIRST_ROWS = 100;

/** Puts line 9 before line 10. */
const TEXT_ORDER = new Intl.Collator('en', { numeric: true });

function feltsContent(row: FunctionRow): (Node | string)[] {
  const { text } = feltsCell(row.withCoreFelts, row.exact);
  if (!countsInCallers(row)) return [text];
  const note = (words: string): Node => element('small', { class: 'dim' }, words);
  return row.withCoreFelts === 0 ? [note('in callers')] : [text, note('+ in callers')];
}

/** The first sort is by the felts that the class's nearest limit counts. A phone shows only those. */
function columnsFor(unit: Unit): { columns: SortColumn[]; first: SortColumn } {
  const casm: SortColumn = {
    title: 'CASM',
    kind: 'figure',
    of: (row) => row.withCoreFelts,
    content: feltsContent,
  };
  const sierra: SortColumn = { title: 'Sierra', kind: 'figure', of: (row) => row.sierraFelts };
  const [first, other] = unit === 'casm' ? [casm, sierra] : [sierra, casm];
  const columns: SortColumn[] = [
    { title: 'Function', kind: 'name', of: (row) => row.name },
    { title: 'Where', kind: 'words', of: (row) => placeCell(row).text, wide: true },
    { title: 'Copies', kind: 'figure', of: (row) => row.copies, wide: true },
    { title: 'Own CASM', kind: 'figure', of: (row) => row.casmFelts, wide: true },
    first,
    { title: 'Retained', kind: 'figure', of: (row) => retainedIn(row, unit) },
    { ...other, wide: true },
  ];
  return { columns, first };
}

const classOf = ({ kind, wide }: SortColumn): string => (wide ? `${kind} wide` : kind);

function compareBy(column: SortColumn, a: FunctionRow, b: FunctionRow): number {
  const [first = -1, second = -1] = [column.of(a), column.of(b)];
  return column.kind === 'figure'
    ? Number(first) - Number(second)
    : TEXT_ORDER.compare(String(first), String(second));
}

function rowElement(
  shown: PageClass,
  columns: readonly SortColumn[],
  row: FunctionRow,
  navigate: Navigate,
): HTMLElement {
  const contentOf = (column: SortColumn): (Node | string)[] => {
    if (column.kind === 'name') return [link(() => navigate({ selected: row.name }), row.name)];
    if (column.content) return column.content(row);
    const value = column.of(row) ?? '-';
    return typeof value === 'number' ? [grouped(value)] : breakable(value);
  };
  return element(
    'tr',
    { 'data-name': row.name, class: isMoved(shown, row.name) ? 'moved' : '' },
    ...columns.map((column) => element('td', { class: classOf(column) }, ...contentOf(column))),
  );
}

/** Every function, in a table that sorts by any column and narrows to a search. */
export function openTable(shown: PageClass, navigate: Navigate): Panel {
  const rows = shown.functions;
  const [body, caption] = [element('tbody'), element('caption')];
  const { columns, first } = columnsFor(shown.unit);
  let [sorted, descending, most] = [first, true, FIRST_ROWS];
  let [query, selected] = ['', ''];
  const showAll = button({ class: 'link' }, () => {
    most = Infinity;
    draw();
    body.rows[FIRST_ROWS]?.querySelector('button')?.focus();
  });

  const headings = columns.map((column) => {
    const sort = (): void => {
      descending = sorted === column ? !descending : column.kind === 'figure';
      sorted = column;
      draw();
    };
    return element('th', { class: classOf(column), scope: 'col' }, button({}, sort, column.title));
  });

  function markSelected(): void {
    for (const row of body.rows) row.classList.toggle('selected', row.dataset.name === selected);
  }

  function draw(): void {
    const found = rows
      .filter((row) => matches(row, query))
      .sort((a, b) => (descending ? -1 : 1) * compareBy(sorted, a, b));
    redraw(
      body,
      found.slice(0, most).map((row) => rowElement(shown, columns, row, navigate)),
    );
    markSelected();
    showAll.hidden = found.length <= most;
    showAll.textContent = `Show all ${grouped(found.length)}`;
    caption.textContent = query
      ? `${grouped(found.length)} of ${counted(rows.length, 'function')}`
      : counted(rows.length, 'function');
    for (const [index, heading] of headings.entries())
      heading.ariaSort =
        columns[index] === sorted ? (descending ? 'descending' : 'ascending') : null;
  }

  draw();
  const head = element('thead', {}, element('tr', {}, ...headings));
  return {
    node: element('div', { id: 'functions' }, element('table', {}, caption, head, body), showAll),
    show(view) {
      const isNewSearch = view.search !== query;
      [query, selected] = [view.search, view.selected];
      if (isNewSearch) draw();
      else markSelected();
    },
  };
}
