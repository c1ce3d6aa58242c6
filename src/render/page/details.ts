import type { FunctionRow } from '../../core/explain/rows.ts';
import { grouped } from '../../core/text.ts';
import { ATTRIBUTE_TEXT } from '../../core/variant.ts';
import { feltsCell, percentOf, placeCell } from '../explain/function-cells.ts';
import { isMoved } from '../explain/function-tree.ts';
import type { Navigate, Panel } from './address.ts';
import { countsInCallers, type PageClass } from './data.ts';
import { breakable, button, element, link, redraw } from './dom.ts';

const HINT =
  'Click a box to zoom in, and a function to see where it comes from. With the keyboard: Tab, Enter to go in, Escape to go out, and / to search.';

function factsOf(shown: PageClass, row: FunctionRow): [string, string][] {
  const felts = (value: number): string =>
    `${grouped(value)} (${percentOf(value, shown.casmFelts)})`;
  const partlyInCallers =
    row.withCoreFelts === 0
      ? 'in callers: every copy is inlined, and counts with the function that calls it'
      : `${felts(row.withCoreFelts)}, and more in callers, where it is inlined`;
  return Object.entries({
    Where: placeCell(row).text || 'made by the compiler',
    CASM: countsInCallers(row) ? partlyInCallers : felts(row.withCoreFelts),
    'Own CASM': feltsCell(row.casmFelts, row.exact).text,
    ...(row.dataFelts > 0 && { 'Of that, data': grouped(row.dataFelts) }),
    Sierra: `~${grouped(row.sierraFelts)} (${percentOf(row.sierraFelts, shown.sierraFelts)})`,
    Retained:
      row.retainedFelts === undefined
        ? 'none, since nothing calls it as a function'
        : `${grouped(row.retainedFelts)} CASM, ~${grouped(row.retainedSierraFelts ?? 0)} Sierra`,
    Copies: grouped(row.copies),
    Attribute: ATTRIBUTE_TEXT[row.attribute] || 'none',
  });
}

function detailsOf(shown: PageClass, row: FunctionRow, navigate: Navigate): HTMLElement[] {
  const [entryPoint, ...callers] = shown.chains[row.name] ?? [];
  const chain = element(
    'ol',
    { class: 'chain' },
    element('li', {}, 'entry point ', element('code', {}, entryPoint ?? '')),
    ...callers.map((name) =>
      element(
        'li',
        {},
        link(() => navigate({ selected: name }), name),
      ),
    ),
  );
  const facts = factsOf(shown, row).flatMap(([term, value]) => [
    element('dt', {}, term),
    element('dd', {}, ...breakable(value)),
  ]);
  return [
    button({ class: 'close', 'aria-label': 'Close' }, () => navigate({ selected: '' }), '×'),
    element('h2', {}, element('code', {}, ...breakable(row.name))),
    ...(isMoved(shown, row.name)
      ? [element('p', { class: 'bad' }, 'The plan moves this function out.')]
      : []),
    element('dl', {}, ...facts),
    ...(entryPoint === undefined ? [] : [element('h3', {}, 'Called through'), chain]),
  ];
}

/**
 * All that is known of the selected function. The panel stays in sight beside the treemap and the
 * table, or over the lower edge of a narrow screen, so a selection there never scrolls the page.
 */
export function openDetails(shown: PageClass, navigate: Navigate): Panel {
  const node = element('aside', { 'aria-live': 'polite', 'aria-label': 'Selected function' });
  let drawn: string | undefined;
  /** Where the focus goes back to when the panel is closed. */
  let opener: Element | null = null;

  node.addEventListener('keydown', ({ key }) => {
    if (key === 'Escape') navigate({ selected: '' });
  });
  return {
    node,
    show({ selected }) {
      if (selected === drawn) return;
      drawn = selected;
      const row = shown.functions.find(({ name }) => name === selected);
      if (!node.contains(document.activeElement)) opener = document.activeElement;
      else if (!row && opener instanceof HTMLElement) opener.focus({ preventScroll: true });
      node.classList.toggle('open', row !== undefined);
      redraw(node, row ? detailsOf(shown, row, navigate) : [element('p', { class: 'dim' }, HINT)]);
      node.scrollTop = 0;
      if (row) node.scrollIntoView({ block: 'nearest' });
    },
  };
}
