import type { ChartConfiguration } from 'chart.js';
import { type Report, type Row, rowOf } from '../../core/report.ts';
import { isThreshold } from '../../core/strategy.ts';
import type { Curve } from './axes.ts';
import { type Frame, type FramedStrip, frameOf, vertical } from './frame.ts';
import { type Label, labelPlugin, pixelOf } from './labels.ts';
import { percentTick } from './percent.ts';
import { dots, INK, legend, type Point, ring, type Series } from './style.ts';

/** Past this many rows, their dots would run together. */
const MOST_DOTS = 60;

const pointsOf = (
  { xOf }: Frame,
  { pinned }: FramedStrip,
  { of }: Curve,
  rows: readonly (Row | undefined)[],
): Point[] =>
  rows.flatMap((row) =>
    row && of(row) !== null ? { x: xOf(row.strategy), y: pinned(of(row) ?? 0) } : [],
  );

/** What stands out on a strip's first curve. The top strip names it for the legend. */
function marks(report: Report, frame: Frame, strip: FramedStrip): Series[] {
  const { results } = report;
  const on = (rows: readonly (Row | undefined)[]): Point[] =>
    strip.curves.slice(0, 1).flatMap((curve) => pointsOf(frame, strip, curve, rows));
  const bad = (label: string, data: Point[], more: Partial<Series>): Series =>
    dots(data, INK.bad, {
      pointRadius: 8,
      borderWidth: 2.5,
      ...(strip === frame.strips[0] && { label }),
      ...more,
    });
  const over = on(results.filter(({ status }) => status === 'over-limit'));
  const failed = results
    .filter(({ failure }) => failure)
    .map(({ strategy }) => ({ x: frame.xOf(strategy), y: strip.min + strip.inset * 1.5 }));
  return [
    ...[
      bad('Over a limit', over, {
        pointStyle: 'rect',
        backgroundColor: 'transparent',
        ...(results.length > MOST_DOTS && { pointRadius: 3, borderWidth: 1 }),
      }),
      bad('Failed', failed, { pointStyle: 'crossRot' }),
    ].filter(({ data }) => data.length > 0),
    ...frame.highlights.map(({ strategy, colour }) => ring(on([rowOf(report, strategy)]), colour)),
  ];
}

/** Thresholds are joined by a line, and words stand apart. */
function curves({ results }: Report, frame: Frame, strip: FramedStrip): Series[] {
  const thresholds = results.filter(({ strategy }) => isThreshold(strategy));
  const words = results.filter(({ strategy }) => !isThreshold(strategy));
  return strip.curves.flatMap((curve) => [
    dots(pointsOf(frame, strip, curve, thresholds), curve.colour, {
      label: curve.label,
      showLine: true,
      borderWidth: 2.5,
      ...(results.length > MOST_DOTS && { pointRadius: 0 }),
    }),
    dots(pointsOf(frame, strip, curve, words), curve.colour, {
      pointStyle: 'rectRot',
      pointRadius: 6,
    }),
  ]);
}

/** The limits, a line through each highlight, and the strip's lower edge. */
function guides(
  { xOf, scale, highlights }: Frame,
  { rules = [], min, max }: FramedStrip,
): Series[] {
  const solid = { showLine: true, pointRadius: 0, borderWidth: 1.5 };
  const dashed = { ...solid, borderDash: [6, 5] };
  const across = (y: number): Point[] => [scale.min, scale.max].map((x) => ({ x, y }));
  const upright = (x: number): Point[] => [min, max].map((y) => ({ x, y }));
  return [
    ...rules.map(({ at }) => dots(across(at), INK.bad, dashed)),
    ...highlights.map(({ strategy, colour }) => dots(upright(xOf(strategy)), colour, dashed)),
    dots(across(min), INK.faint, solid),
  ];
}

/** At values of the axes, and in the order in which they claim their room. */
function labelsOf({
  xOf,
  scale,
  strips,
  highlights,
  outliers,
}: Frame): (Label & { strip: string })[] {
  const pins = strips.flatMap(({ id, curves, pinned }) =>
    curves.flatMap(({ of, colour }) =>
      outliers.flatMap((row) => {
        const value = of(row);
        if (!value || pinned(value) === value) return [];
        const text = `${value > pinned(value) ? '↑' : '↓'} ${percentTick(value)}`;
        return { text, colour, strip: id, x: xOf(row.strategy), y: pinned(value), minor: true };
      }),
    ),
  );
  const names = strips.slice(0, 1).flatMap(({ id, max, inset }) =>
    highlights.map(({ strategy, label: text, colour }) => ({
      text,
      colour,
      strip: id,
      x: xOf(strategy),
      y: max - inset * 6,
    })),
  );
  const limits = strips.flatMap(({ id, rules = [] }) =>
    rules.map(({ at, label: text }) => ({
      text,
      colour: INK.bad,
      strip: id,
      x: scale.min,
      y: at,
      minor: true,
    })),
  );
  return [...pins.toReversed(), ...names, ...limits];
}

/** Gas and size against the threshold. */
export function curvesPanel(report: Report): ChartConfiguration {
  const frame = frameOf(report);
  const datasets = frame.strips.flatMap((strip) =>
    [...marks(report, frame, strip), ...curves(report, frame, strip), ...guides(frame, strip)].map(
      (series) => ({ ...series, yAxisID: strip.id }),
    ),
  );
  const axes = frame.strips.map((strip, index) => [strip.id, vertical(strip, index)] as const);
  return {
    type: 'scatter',
    data: { datasets },
    options: { scales: { x: frame.scale, ...Object.fromEntries(axes) }, plugins: { legend } },
    plugins: [
      labelPlugin((chart) =>
        labelsOf(frame).map((label) => ({
          ...label,
          x: pixelOf(chart, 'x', label.x),
          y: pixelOf(chart, label.strip, label.y),
        })),
      ),
    ],
  };
}
