import type { HierarchyNode } from 'd3-hierarchy';
import { UNIT_NAMES } from '../explain/function-cells.ts';
import { type Group, isMoved, repeatsAlways } from '../explain/function-tree.ts';
import type { PageClass } from './data.ts';
import { element } from './dom.ts';

const HUES = [205, 160, 325, 265, 95, 185];

/** The colour of a package, as CSS. The core library is grey. */
export function colourOf(tree: HierarchyNode<Group>, name: string): string {
  const names = (tree.children ?? []).map(({ data }) => data.label).filter((one) => one !== 'core');
  const hue = HUES[names.indexOf(name) % HUES.length];
  return hue === undefined ? '--hue:0; --tint:0%' : `--hue:${hue}; --tint:55%`;
}

/** What the treemap's areas, colours and outlines mean. */
export function legendOf(shown: PageClass, tree: HierarchyNode<Group>): HTMLElement {
  const item = (swatch: Record<string, string>, words: string): HTMLElement =>
    element('li', {}, element('i', swatch), words);
  const rows = tree.leaves().flatMap(({ data }) => data.row ?? []);
  return element(
    'ul',
    { class: 'legend', 'aria-label': 'Legend' },
    element('li', {}, `Area: ${UNIT_NAMES[shown.unit]} felts, by package, file and function`),
    ...(tree.children ?? []).map(({ data: { label } }) =>
      item({ class: 'level-1', style: colourOf(tree, label) }, label),
    ),
    ...(rows.some(repeatsAlways) ? [item({ class: 'always' }, 'copied by #[inline(always)]')] : []),
    ...(rows.some(({ name }) => isMoved(shown, name))
      ? [item({ class: 'moved' }, 'moved by the plan')]
      : []),
    item({ class: 'selected' }, 'selected'),
  );
}
