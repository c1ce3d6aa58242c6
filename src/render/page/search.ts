import type { FunctionRow } from '../../core/explain/rows.ts';
import { counted, grouped } from '../../core/text.ts';
import { placeCell, shortName } from '../explain/function-cells.ts';
import type { Navigate, Panel } from './address.ts';
import type { PageClass } from './data.ts';
import { breakable, element } from './dom.ts';
import { bestMatches } from './matches.ts';

const LABEL = 'Search functions and files';
const MOST_RESULTS = 6;

/** The search box, with the best matches below it while the user types. Enter picks the marked one. */
export function openSearch({ functions }: PageClass, navigate: Navigate): Panel {
  const input = element('input', {
    type: 'search',
    id: 'search',
    placeholder: LABEL,
    autocomplete: 'off',
    autocapitalize: 'off',
    spellcheck: 'false',
    role: 'combobox',
    'aria-label': LABEL,
    'aria-controls': 'results',
  });
  const list = element('ul', { id: 'results', role: 'listbox', 'aria-label': 'Best matches' });
  const count = element('span', { class: 'dim', role: 'status' });
  let results: FunctionRow[] = [];
  let [marked, isOpen] = [0, false];

  function pick(row: FunctionRow | undefined): void {
    if (!row) return;
    isOpen = false;
    navigate({ selected: row.name });
    draw();
  }

  function option(row: FunctionRow, index: number): HTMLElement {
    const item = element(
      'li',
      { id: `result-${index}`, role: 'option', 'aria-selected': String(index === marked) },
      element('code', { title: row.name }, ...breakable(shortName(row.name).join('::'))),
      element('small', { class: 'dim' }, ...breakable(placeCell(row).text)),
    );
    item.addEventListener('click', () => pick(row));
    return item;
  }

  function draw(): void {
    list.replaceChildren(...results.map(option));
    list.hidden = !isOpen || results.length === 0;
    input.ariaExpanded = String(!list.hidden);
    input.setAttribute('aria-activedescendant', list.hidden ? '' : `result-${marked}`);
  }

  function setOpen(open: boolean): void {
    isOpen = open;
    draw();
  }

  input.addEventListener('input', () => {
    [marked, isOpen] = [0, true];
    navigate({ search: input.value });
  });
  input.addEventListener('keydown', (event) => {
    if (event.key === 'Enter') pick(results[marked]);
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    event.preventDefault();
    const step = event.key === 'ArrowDown' ? 1 : -1;
    if (!list.hidden) marked = (marked + step + results.length) % results.length;
    setOpen(true);
  });
  input.addEventListener('focus', () => setOpen(true));
  input.addEventListener('blur', () => setOpen(false));
  // A press on a result must not take the focus from the box, or the list would close before the click.
  list.addEventListener('mousedown', (event) => event.preventDefault());

  return {
    node: element('div', { class: 'search' }, element('div', {}, input, list), count),
    show({ search }) {
      if (input.value !== search) [input.value, marked] = [search, 0];
      const found = search.trim() ? bestMatches(functions, search) : undefined;
      results = found?.slice(0, MOST_RESULTS) ?? [];
      count.textContent = found
        ? `${grouped(found.length)} of ${counted(functions.length, 'function')}`
        : '';
      draw();
    },
  };
}
