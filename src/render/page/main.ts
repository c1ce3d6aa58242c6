import { lastSegment } from '../../core/names.ts';
import { hashOf, type Navigate, type Panel, viewAt } from './address.ts';
import type { PageClass, PageData } from './data.ts';
import { openDetails } from './details.ts';
import { breakable, element } from './dom.ts';
import { overviewOf } from './overview.ts';
import { openSearch } from './search.ts';
import './style.css';
import { summaryOf } from './summary.ts';
import { openTable } from './table.ts';
import { openTreemap } from './treemap.ts';

function openClass(shown: PageClass, navigate: Navigate): Panel {
  const search = openSearch(shown, navigate);
  const columns = [openTreemap, openDetails, openTable].map((open) => open(shown, navigate));
  return {
    node: element(
      'div',
      {},
      ...summaryOf(shown, navigate),
      ...overviewOf(shown, navigate),
      search.node,
      element('div', { class: 'columns' }, ...columns.map(({ node }) => node)),
    ),
    show(view) {
      for (const part of [search, ...columns]) part.show(view);
    },
  };
}

const shareOfLimit = ({ nearestLimit: nearest }: PageClass): number =>
  nearest ? nearest.value / nearest.limit : 0;

function start({ project, setting, classes }: PageData): void {
  const fullestFirst = classes.toSorted((a, b) => shareOfLimit(b) - shareOfLimit(a));
  const [heading, main] = [element('h1'), element('main')];
  // Without autocomplete=off, the browser puts back its own idea of the choice after Back.
  const chooser = element(
    'select',
    { 'aria-label': 'Contract', autocomplete: 'off' },
    ...fullestFirst.map(({ path }) => element('option', { value: path }, path)),
  );
  let view = viewAt(location.hash);
  let opened: { path: string; part: Panel } | undefined;

  function draw(): void {
    const shown = classes.find(({ path }) => path === view.contract) ?? fullestFirst[0];
    if (!shown) return;
    const { path } = shown;
    view = { ...view, contract: path };
    if (opened?.path !== path) {
      opened = { path, part: openClass(shown, navigate) };
      document.title = `${lastSegment(path)}: scarb-tune`;
      heading.replaceChildren(...breakable(path));
      main.replaceChildren(opened.part.node);
    }
    chooser.value = path;
    opened.part.show(view);
  }

  const navigate: Navigate = (change) => {
    const before = view;
    view = { ...view, ...change };
    if (hashOf(view) === hashOf(before)) return;
    draw();
    // A search is one step of the history, however many keys it takes.
    const isTyping = before.search !== '' && view.search !== '' && view.search !== before.search;
    if (isTyping) history.replaceState(null, '', hashOf(view));
    else history.pushState(null, '', hashOf(view));
  };

  chooser.addEventListener('change', () =>
    navigate({ contract: chooser.value, selected: '', zoom: [] }),
  );
  window.addEventListener('popstate', () => {
    view = viewAt(location.hash);
    draw();
  });
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    document.getElementById('search')?.focus();
  });

  const about = element('p', { class: 'dim' }, `${project}, ${setting}`);
  document.body.append(
    element('header', {}, heading, about, ...(classes.length > 1 ? [chooser] : [])),
    main,
  );
  draw();
}

start(JSON.parse(document.getElementById('data')?.textContent ?? '') as PageData);
