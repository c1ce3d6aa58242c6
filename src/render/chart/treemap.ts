import type { SKRSContext2D } from 'canvas';
import { hierarchy, type HierarchyRectangularNode, treemap } from 'd3-hierarchy';
import type { ClassExplanation, FunctionRow } from '../../core/explain/explanation.ts';
import { unique } from '../../core/lists.ts';
import { lastSegment } from '../../core/names.ts';
import { grouped } from '../../core/text.ts';
import { shareOf, shortName } from '../function-cells.ts';
import { newPage } from './canvas.ts';
import { BOLD_FONT, FONT, INK } from './style.ts';

const [HEIGHT, LINE, INSET] = [900, 18, 4];
const COLOURS = [INK.gas, INK.size, INK.lifetime, INK.sierra];

interface Group {
  readonly label: string;
  readonly children?: Group[];
  readonly row?: FunctionRow;
}
type Box = HierarchyRectangularNode<Group>;

const groups = (
  rows: readonly FunctionRow[],
  labelOf: (row: FunctionRow) => string,
  inner: (rows: FunctionRow[]) => Group[],
): Group[] =>
  unique(rows.map(labelOf)).map((label) => ({
    label,
    children: inner(rows.filter((row) => labelOf(row) === label)),
  }));

/** A module is taken to be its file, which leaves the name of an `impl` to its functions. */
const moduleOf = ({ file }: FunctionRow): string =>
  (file ?? '').replace(/^(.*\/)?src\/|\.cairo$/g, '').replaceAll('/', '::');

const leavesOf = (rows: readonly FunctionRow[]): Group[] =>
  rows.map((row) => ({ row, label: row.name }));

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

function draw(context: SKRSContext2D, box: Box, colour: string, casmFelts: number): void {
  const { label, row } = box.data;
  const felts = grouped(box.value ?? 0);
  const repeatsAlways = row?.attribute === 'always' && row.copies > 1 && row.owner !== 'core';
  const fill = (style: string, alpha: number): void => {
    Object.assign(context, { fillStyle: style, globalAlpha: alpha });
    context.fillRect(box.x0, box.y0, box.x1 - box.x0, box.y1 - box.y0);
  };
  fill('white', 1);
  fill(repeatsAlways ? INK.limit : colour, [0, 1, 0.5, repeatsAlways ? 0.7 : 0.18][box.depth] ?? 1);

  Object.assign(context, { fillStyle: box.depth === 1 ? 'white' : INK.text, globalAlpha: 1 });
  context.font = `13px ${row ? FONT : BOLD_FONT}`;
  if (row) {
    const size = (row.exact ? '' : '~') + felts;
    const [name = '', scope = ''] = shortName(label).reverse();
    const copies = row.copies > 1 && row.owner !== 'core' ? [`${grouped(row.copies)} copies`] : [];
    const lines = [name, size, ...copies, ...(scope === lastSegment(moduleOf(row)) ? [] : [scope])];
    for (const [line, text] of lines.entries()) write(context, box, line, [text]);
  } else if (hasHeading(box)) {
    write(context, box, 0, [
      `${label}  ${felts} (${shareOf(box.value ?? 0, casmFelts)})`,
      label,
      lastSegment(label),
    ]);
  }
}

/** Each function's CASM felts as an area, within its module and its package. */
export function drawTreemap(
  { path, casmFelts, functions }: ClassExplanation,
  setting: string,
): Buffer {
  const { context, area, toPng } = newPage({
    title: `${path}: ${grouped(casmFelts)} CASM felts`,
    subtitle: `${setting}. Inlined core code counts as its caller's. Orange: copies of #[inline(always)]. ~: apportioned.`,
    height: HEIGHT,
  });
  const rows = functions.filter((row) => row.withCoreFelts > 0);
  const children = groups(
    rows,
    (row) => row.package,
    (inPackage) => groups(inPackage, moduleOf, leavesOf),
  );
  const root = treemap<Group>()
    .size([area.width, HEIGHT])
    .round(true)
    .paddingInner(2)
    .paddingOuter(2)
    .paddingTop((box) => (hasHeading(box) ? LINE + 2 : 2))(
    hierarchy<Group>({ label: path, children })
      .sum(({ row }) => row?.withCoreFelts ?? 0)
      .sort((a, b) => (b.value ?? 0) - (a.value ?? 0)),
  );

  context.translate(area.left, area.top);
  let coloured = 0;
  for (const inPackage of root.children ?? []) {
    const colour =
      inPackage.data.label === 'core' ? INK.faint : COLOURS[coloured++ % COLOURS.length];
    for (const box of inPackage.descendants()) draw(context, box, colour ?? INK.faint, casmFelts);
  }
  return toPng();
}
