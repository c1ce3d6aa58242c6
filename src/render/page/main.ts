import { lastSegment } from '../../core/names.ts';
import type { PageClass, PageData, Select } from './data.ts';
import { detailsOf } from './details.ts';
import { breakable, element } from './dom.ts';
import './style.css';
import { summaryOf } from './summary.ts';
import { openTable } from './table.ts';
import { openTreemap } from './treemap.ts';

const HINT =
  'Click a box to zoom in, and a function to see where it comes from. With the keyboard: Tab, Enter to go in, Escape to go out, and / to search.';

function classView(shown: PageClass): HTMLElement[] {
  const details = element(
    'aside',
    { 'aria-live': 'polite', tabindex: '-1' },
    element('p', { class: 'faint' }, HINT),
  );
  const select: Select = (name) => {
    const row = shown.functions.find((other) => other.name === name);
    if (!row) return;
    const hadFocus = details.contains(document.activeElement);
    details.replaceChildren(...detailsOf(shown, row, select));
    details.scrollIntoView({ block: 'nearest' });
    if (hadFocus) details.focus();
    map.select(name);
  };
  const [map, table] = [openTreemap(shown, select), openTable(shown, select)];

  const label = 'Search functions and files';
  const search = element('input', {
    type: 'search',
    id: 'search',
    placeholder: label,
    'aria-label': label,
  });
  search.addEventListener('input', () => {
    map.search(search.value);
    table.search(search.value);
  });
  return [
    ...summaryOf(shown, select),
    search,
    element('div', { class: 'columns' }, map.node, details, table.node),
  ];
}

function start({ project, setting, classes }: PageData): void {
  const [heading, view] = [element('h1'), element('main')];
  const show = (shown: PageClass | undefined): void => {
    if (!shown) return;
    document.title = `${lastSegment(shown.path)}: scarb-tune`;
    heading.replaceChildren(...breakable(shown.path));
    view.replaceChildren(...classView(shown));
  };
  const share = ({ nearestLimit: nearest }: PageClass): number =>
    nearest ? nearest.value / nearest.limit : 0;
  const sorted = classes.toSorted((a, b) => share(b) - share(a));
  const chooser = element(
    'select',
    { 'aria-label': 'Contract' },
    ...sorted.map(({ path }) => element('option', {}, path)),
  );
  chooser.addEventListener('change', () => show(sorted[chooser.selectedIndex]));

  const about = element('p', { class: 'faint' }, `${project}, ${setting}`);
  document.body.append(
    element('header', {}, heading, about, ...(classes.length > 1 ? [chooser] : [])),
    view,
  );
  show(sorted[0]);
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    document.getElementById('search')?.focus();
  });
}

start(JSON.parse(document.getElementById('data')?.textContent ?? '') as PageData);
