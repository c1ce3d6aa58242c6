import type { Block, Cell, Column, TableBlock } from '../layout/document.ts';
import type { Navigate } from './address.ts';
import type { PageClass } from './data.ts';
import { breakable, element, link } from './dom.ts';

function tableOf({ columns, rows }: TableBlock, content: (cell: Cell) => (Node | string)[]) {
  const heading = ({ title, kind }: Column): HTMLElement =>
    element('th', { class: kind, scope: 'col' }, title);
  const cellsOf = (row: readonly Cell[]): HTMLElement[] =>
    row.map((cell, index) => {
      const { kind = 'words', title = '' } = columns[index] ?? {};
      const attributes = { class: `${kind} ${cell.tone ?? ''}`, 'data-title': title };
      return element('td', attributes, ...content(cell));
    });
  // A phone has no room for a column of places, so such a table becomes a list of cards there.
  return element(
    'table',
    columns.some(({ kind }) => kind === 'words') ? { class: 'cards' } : {},
    element('thead', {}, element('tr', {}, ...columns.map(heading))),
    element('tbody', {}, ...rows.map((row) => element('tr', {}, ...cellsOf(row)))),
  );
}

/** Lays out the blocks that the terminal prints too. A function's name in a table selects it. */
export function blockElements(
  blocks: readonly Block[],
  { functions }: PageClass,
  navigate: Navigate,
): HTMLElement[] {
  const content = ({ text }: Cell): (Node | string)[] =>
    functions.some(({ name }) => name === text)
      ? [link(() => navigate({ selected: text }), text)]
      : breakable(text);
  return blocks.map((block) => {
    switch (block.kind) {
      case 'table':
        return tableOf(block, content);
      case 'title':
        return element('h2', {}, block.text);
      case 'text':
      case 'item':
        return element('p', { class: `${block.kind} ${block.tone ?? ''}` }, block.text);
      case 'command':
        return element('pre', {}, block.text);
      case 'toml':
        return element('pre', {}, block.lines.join('\n'));
    }
  });
}
