import type { FunctionRow } from '../../core/explain/rows.ts';
import { grouped } from '../../core/text.ts';
import { ATTRIBUTE_TEXT } from '../../core/variant.ts';
import { feltsCell, percentOf, placeCell } from '../function-cells.ts';
import { isMoved, type PageClass, type Select } from './data.ts';
import { breakable, button, element } from './dom.ts';

/** All that is known of one function. */
export function detailsOf(shown: PageClass, row: FunctionRow, select: Select): HTMLElement[] {
  const felts = (value: number): string =>
    `${grouped(value)} (${percentOf(value, shown.casmFelts)})`;
  const facts = {
    Where: placeCell(row).text || 'made by the compiler',
    'Own felts': feltsCell(row.casmFelts, row.exact).text,
    'With inlined core code': felts(row.withCoreFelts),
    'Retained felts':
      row.retainedFelts === undefined
        ? 'none, since nothing calls it as a function'
        : felts(row.retainedFelts),
    Copies: grouped(row.copies),
    Attribute: ATTRIBUTE_TEXT[row.attribute] || 'none',
  };
  const [entryPoint, ...callers] = shown.chains[row.name] ?? [];
  const chain = element(
    'ol',
    { class: 'chain' },
    element('li', {}, 'entry point ', element('code', {}, entryPoint ?? '')),
    ...callers.map((name) =>
      element(
        'li',
        {},
        button({ class: 'link' }, () => select(name), ...breakable(name)),
      ),
    ),
  );
  return [
    element('h2', {}, element('code', {}, ...breakable(row.name))),
    ...(isMoved(shown, row.name)
      ? [element('p', { class: 'over' }, 'The plan moves this function out.')]
      : []),
    element(
      'dl',
      {},
      ...Object.entries(facts).flatMap(([term, value]) => [
        element('dt', {}, term),
        element('dd', {}, ...breakable(value)),
      ]),
    ),
    ...(entryPoint === undefined ? [] : [element('h3', {}, 'Called through'), chain]),
  ];
}
