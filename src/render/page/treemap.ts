import { type HierarchyNode, type HierarchyRectangularNode, treemap } from 'd3-hierarchy';
import { lastSegment } from '../../core/names.ts';
import { grouped } from '../../core/text.ts';
import { shortName, UNIT_NAMES } from '../explain/function-cells.ts';
import { functionTree, type Group, isMoved, repeatsAlways } from '../explain/function-tree.ts';
import type { Navigate, Panel } from './address.ts';
import type { PageClass } from './data.ts';
import { button, element, redraw } from './dom.ts';
import { colourOf, legendOf } from './legend.ts';
import { matches } from './matches.ts';

type Box = HierarchyRectangularNode<Group>;

const HEADING = 20;
/** In pixels. A smaller box is not drawn until its group is zoomed into. */
const SMALLEST = 3;

const labelOf = ({ label, row }: Group): string =>
  row ? shortName(label).join('::') : label || '(no file)';

const hasHeading = ({ depth, children, x0, x1, y0, y1 }: Box): boolean =>
  depth > 0 && children !== undefined && x1 - x0 > 40 && y1 - y0 > 2.2 * HEADING;

/** The labels that lead from the whole class to a node. */
const labelsTo = (node: HierarchyNode<Group>): string[] =>
  node.parent ? [...labelsTo(node.parent), node.data.label] : [];

/** Follows the labels as far as they exist, since a link can be older than the page. */
function groupAt(node: HierarchyNode<Group>, [label, ...rest]: readonly string[]): typeof node {
  const child = node.children?.find(({ data }) => data.label === label);
  return child?.children ? groupAt(child, rest) : node;
}

/** A treemap of packages, modules and functions. A click zooms in by one level, and then selects. */
export function openTreemap(shown: PageClass, navigate: Navigate): Panel {
  const tree = functionTree(shown);
  const nodes = new Map(tree.descendants().map((node) => [node.data, node]));
  const [trail, area] = [
    element('nav', { 'aria-label': 'Zoom' }),
    element('div', { class: 'treemap' }),
  ];
  let [zoomed, query, selected] = [tree, '', ''];

  function boxElement(box: Box): HTMLElement {
    const { data, depth, x0, x1, y0, y1, value = 0 } = box;
    const node = nodes.get(data) ?? tree;
    const path = node.ancestors().reverse();
    const labels = labelsTo(node);
    const step = path[zoomed.depth + 1] ?? node;
    const classes = [
      `level-${node.depth}`,
      repeatsAlways(data.row) && 'always',
      data.row && isMoved(shown, data.label) && 'moved',
      data.row && !matches(data.row, query) && 'unmatched',
    ];
    const onClick = (): void =>
      navigate({
        ...(step.children && { zoom: labelsTo(step) }),
        ...(data.row && { selected: data.label }),
      });
    const title = `${data.label}: ${grouped(value)} ${UNIT_NAMES[shown.unit]} felts`;
    const attributes = {
      class: classes.filter(Boolean).join(' '),
      style: `left:${x0}px; top:${y0}px; width:${x1 - x0}px; height:${y1 - y0}px; ${colourOf(tree, labels[0] ?? '')}`,
      'data-key': labels.join(' '),
      ...(data.row && { 'data-name': data.label }),
      title,
      'aria-label': title,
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
    redraw(area, boxes.map(boxElement));
    markSelected();
    const above = zoomed.ancestors().reverse();
    redraw(trail, above.map(trailButton));
  }

  function trailButton(node: HierarchyNode<Group>): HTMLElement {
    const zoom = labelsTo(node);
    return button(
      { class: 'link', 'aria-current': String(node === zoomed), 'data-key': zoom.join(' ') },
      () => navigate({ zoom }),
      node === tree ? 'Whole class' : labelOf(node.data),
    );
  }

  function markSelected(): void {
    for (const box of area.querySelectorAll('button'))
      box.classList.toggle('selected', box.dataset.name === selected);
  }

  area.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape' || !zoomed.parent) return;
    const left = labelsTo(zoomed).join(' ');
    navigate({ zoom: labelsTo(zoomed.parent) });
    const boxes = [...area.querySelectorAll('button')];
    boxes.find(({ dataset }) => dataset.key === left)?.focus({ preventScroll: true });
  });
  // The observer also makes the first drawing, as soon as the area has a size.
  new ResizeObserver(draw).observe(area);
  return {
    node: element('div', {}, trail, area, legendOf(shown, tree)),
    show(view) {
      const group = groupAt(tree, view.zoom);
      const hasChanged = group !== zoomed || view.search !== query;
      [zoomed, query, selected] = [group, view.search, view.selected];
      if (hasChanged) draw();
      else markSelected();
    },
  };
}
