import { type HierarchyNode, type HierarchyRectangularNode, treemap } from 'd3-hierarchy';
import { lastSegment } from '../../core/names.ts';
import { grouped } from '../../core/text.ts';
import { shortName } from '../function-cells.ts';
import { functionTree, type Group, repeatsAlways } from '../function-tree.ts';
import { isMoved, matches, type PageClass, type Select } from './data.ts';
import { button, element } from './dom.ts';

type Box = HierarchyRectangularNode<Group>;

const HEADING = 20;
/** In pixels. A smaller box is not drawn until its group is zoomed into. */
const SMALLEST = 3;
const HUES = [205, 160, 325, 265, 95, 185];

const labelOf = ({ label, row }: Group): string =>
  row ? shortName(label).join('::') : label || '(no file)';

const hasHeading = ({ depth, children, x0, x1, y0, y1 }: Box): boolean =>
  depth > 0 && children !== undefined && x1 - x0 > 40 && y1 - y0 > 2.2 * HEADING;

/** A treemap of packages, modules and functions. A click zooms in by one level, and then selects. */
export function openTreemap(shown: PageClass, select: Select) {
  const tree = functionTree(shown);
  const packages = (tree.children ?? []).filter(({ data }) => data.label !== 'core');
  const [trail, area] = [
    element('nav', { 'aria-label': 'Zoom' }),
    element('div', { class: 'treemap' }),
  ];
  let [zoomed, query, selected] = [tree, '', ''];

  function zoom(node: HierarchyNode<Group>): void {
    const hadFocus = [area, trail].some((part) => part.contains(document.activeElement));
    zoomed = node;
    draw();
    if (hadFocus) area.querySelector('button')?.focus({ preventScroll: true });
  }

  function boxElement(box: Box): HTMLElement {
    const { data, depth, x0, x1, y0, y1, value = 0 } = box;
    const node = tree.find((other) => other.data === data) ?? tree;
    const path = node.ancestors().reverse();
    const hue = packages.indexOf(path[1] ?? tree);
    const step = path[zoomed.depth + 1] ?? node;
    const classes = [
      `level-${node.depth}`,
      hue < 0 && 'core',
      repeatsAlways(data.row) && 'always',
      data.row && isMoved(shown, data.label) && 'moved',
      data.row && data.label === selected && 'selected',
      data.row && !matches(data.row, query) && 'unmatched',
    ];
    const onClick = (): void => {
      if (step.children) zoom(step);
      if (data.row) select(data.label);
    };
    const attributes = {
      class: classes.filter(Boolean).join(' '),
      style: `left:${x0}px; top:${y0}px; width:${x1 - x0}px; height:${y1 - y0}px; --hue:${HUES[hue % HUES.length] ?? 0}`,
      title: `${data.label}: ${grouped(value)} CASM felts`,
      'aria-label': `${data.label}: ${grouped(value)} CASM felts`,
      // Tab goes through one level, and Enter goes into it.
      tabindex: depth === 1 ? '0' : '-1',
    };
    const isNamed = data.row ? x1 - x0 > 36 && y1 - y0 > 17 : hasHeading(box);
    const words = isNamed
      ? [
          element('span', {}, data.row ? lastSegment(labelOf(data)) : labelOf(data)),
          ...(y1 - y0 > 32 || x1 - x0 > 150 ? [' ', element('small', {}, grouped(value))] : []),
        ]
      : [];
    return button(attributes, onClick, ...words);
  }

  function draw(): void {
    const root = treemap<Group>()
      .size([area.clientWidth, area.clientHeight])
      .round(true)
      .paddingInner(1)
      .paddingOuter(2)
      .paddingTop((box) => (hasHeading(box) ? HEADING : 2))(zoomed.copy());
    const boxes = root
      .descendants()
      .filter(({ depth, x0, x1, y0, y1 }) => depth > 0 && Math.min(x1 - x0, y1 - y0) >= SMALLEST);
    area.replaceChildren(...boxes.map(boxElement));
    const above = zoomed.ancestors().reverse();
    trail.replaceChildren(
      ...above.map((node) =>
        button(
          { class: 'link', 'aria-current': String(node === zoomed) },
          () => zoom(node),
          node === tree ? 'Whole class' : labelOf(node.data),
        ),
      ),
    );
  }

  area.addEventListener('keydown', ({ key }) => {
    if (key === 'Escape' && zoomed.parent) zoom(zoomed.parent);
  });
  new ResizeObserver(draw).observe(area);
  return {
    node: element('div', {}, trail, area),
    search(text: string): void {
      query = text;
      draw();
    },
    select(name: string): void {
      selected = name;
      for (const box of area.querySelectorAll('button'))
        box.classList.toggle('selected', box.title.startsWith(`${name}: `));
    },
  };
}
