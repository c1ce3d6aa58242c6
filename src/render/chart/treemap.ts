import type { SKRSContext2D } from 'canvas';
import { type HierarchyRectangularNode, treemap } from 'd3-hierarchy';
import type { ClassExplanation } from '../../core/explain/explanation.ts';
import { describeLimit, type LimitUse } from '../../core/limits.ts';
import { lastSegment } from '../../core/names.ts';
import { grouped } from '../../core/text.ts';
import { classFelts } from '../explain/explain-class.ts';
import { percentOf, shortName, UNIT_NAMES } from '../explain/function-cells.ts';
import {
  functionTree,
  type Group,
  isMoved,
  moduleOf,
  repeatsAlways,
} from '../explain/function-tree.ts';
import { newPage } from './canvas.ts';
import { BOLD_FONT, FONT, INK } from './style.ts';

const [HEIGHT, LIMIT_HEIGHT, LINE, INSET] = [900, 64, 18, 4];
const COLOURS = [INK.gas, INK.size, INK.lifetime, INK.sierra];

type Box = HierarchyRectangularNode<Group>;

const hasHeading = ({ depth, children, x0, x1, y0, y1 }: Box): boolean =>
  depth > 0 && children !== undefined && x1 - x0 > 50 && y1 - y0 > 2.5 * LINE;

/** The first of `texts` that fits, or else the start of the last. */
function write(context: SKRSContext2D, box: Box, line: number, texts: readonly string[]): void {
  const fits = (text: string): boolean =>
    context.measureText(text).width <= box.x1 - box.x0 - 2 * INSET;
  const last = texts.at(-1) ?? '';
  const cuts = Array.from(last, (_, cut) => `${last.slice(0, -cut - 1)}…`).filter(
    (text) => text.length > 4,
  );
  const text = [...texts, ...cuts].find(fits);
  const top = box.y0 + line * LINE;
  if (text && top + LINE <= box.y1) context.fillText(text, box.x0 + INSET, top + LINE - INSET);
}

function draw(
  context: SKRSContext2D,
  box: Box,
  colour: string,
  explanation: ClassExplanation,
): void {
  const { label, row } = box.data;
  const felts = grouped(box.value ?? 0);
  const repeats = repeatsAlways(row);
  const fill = (style: string, alpha: number): void => {
    Object.assign(context, { fillStyle: style, globalAlpha: alpha });
    context.fillRect(box.x0, box.y0, box.x1 - box.x0, box.y1 - box.y0);
  };
  fill('white', 1);
  fill(repeats ? INK.limit : colour, [0, 1, 0.5, repeats ? 0.7 : 0.18][box.depth] ?? 1);

  Object.assign(context, { fillStyle: box.depth === 1 ? 'white' : INK.text, globalAlpha: 1 });
  context.font = `13px ${row ? FONT : BOLD_FONT}`;
  if (row) {
    const size = (row.exact && explanation.unit === 'casm' ? '' : '~') + felts;
    const [name = '', scope = ''] = shortName(label).reverse();
    const copies = row.copies > 1 && row.owner !== 'core' ? [`${grouped(row.copies)} copies`] : [];
    const lines = [name, size, ...copies, ...(scope === lastSegment(moduleOf(row)) ? [] : [scope])];
    for (const [line, text] of lines.entries()) write(context, box, line, [text]);
  } else if (hasHeading(box)) {
    write(context, box, 0, [
      `${label}  ${felts} (${percentOf(box.value ?? 0, classFelts(explanation))})`,
      label,
      lastSegment(label),
    ]);
  }
}

/** A bar of the figure that is nearest to its limit, with a mark at the limit. */
function drawLimit(context: SKRSContext2D, nearest: LimitUse, width: number): void {
  const { value, limit } = nearest;
  const at = (amount: number): number => ((width - 4) * amount) / Math.max(value, limit);
  const fill = (style: string, left: number, right: number, top = 26, height = 20): void => {
    context.fillStyle = style;
    context.fillRect(left, top, right - left, height);
  };
  fill(INK.grid, 0, at(limit));
  fill(INK.size, 0, at(Math.min(value, limit)));
  if (value > limit) fill(INK.bad, at(limit), at(value));
  fill(INK.text, at(limit), at(limit) + 3, 20, 32);
  context.fillStyle = value > limit ? INK.bad : INK.text;
  context.font = `16px ${BOLD_FONT}`;
  context.fillText(describeLimit(nearest), 0, 14);
}

/** Each function's felts as an area, within its module and its package. */
export function drawTreemap(explanation: ClassExplanation, setting: string): Buffer {
  const { path, unit, nearestLimit, split } = explanation;
  const above = nearestLimit ? LIMIT_HEIGHT : 0;
  const { context, area, toPng } = newPage({
    title: `${path}: ${grouped(classFelts(explanation))} ${UNIT_NAMES[unit]} felts`,
    subtitle: `${setting}. Inlined core code counts as its caller's. Yellow: copies of #[inline(always)].${split ? ' Outlined: move it out.' : ''} ~: an estimate.`,
    height: above + HEIGHT,
  });
  const root = treemap<Group>()
    .size([area.width, HEIGHT])
    .round(true)
    .paddingInner(2)
    .paddingOuter(2)
    .paddingTop((box) => (hasHeading(box) ? LINE + 2 : 2))(functionTree(explanation));

  context.translate(area.left, area.top);
  if (nearestLimit) drawLimit(context, nearestLimit, area.width);
  context.translate(0, above);
  let coloured = 0;
  for (const inPackage of root.children ?? []) {
    const colour =
      inPackage.data.label === 'core' ? INK.faint : COLOURS[coloured++ % COLOURS.length];
    for (const box of inPackage.descendants()) draw(context, box, colour ?? INK.faint, explanation);
  }
  Object.assign(context, { strokeStyle: INK.bad, lineWidth: 3 });
  for (const { data, x0, x1, y0, y1 } of root.leaves())
    if (data.row && isMoved(explanation, data.label)) context.strokeRect(x0, y0, x1 - x0, y1 - y0);
  return toPng();
}
