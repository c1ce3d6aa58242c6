import type { ChartConfiguration } from 'chart.js';
import { type Report, type Row, rowOf } from '../../core/report.ts';
import { isThreshold } from '../../core/strategy.ts';
import { grouped } from '../../core/text.ts';
import { type Curve, horizontal, stripsOf } from './axes.ts';
import { type Label, labelPlugin, pixelOf } from './labels.ts';
import {
  axis,
  boundsOf,
  dots,
  highlightsOf,
  INK,
  legend,
  type Point,
  ring,
  type Series,
} from './style.ts';

/** Gas and size against the threshold. */
export function curvesPanel(report: Report): ChartConfiguration {
  const { results } = report;
  const highlights = highlightsOf(report);
  const { xOf, scale } = horizontal(report);
  // `avoid` can lie so far off that the rest would look flat. Then it is pinned to the edge.
  const framed = results.filter(
    ({ strategy }) => strategy !== 'avoid' || highlights.some((mark) => mark.strategy === strategy),
  );
  const strips = stripsOf(report).map((strip) => {
    const values = strip.curves.flatMap(({ of }) => framed.flatMap((row) => of(row) ?? []));
    const { min, max } = boundsOf([...values, ...(strip.rules ?? []).map(({ at }) => at)], 0.16);
    const inset = (max - min) / 25;
    return {
      ...strip,
      min,
      max,
      inset,
      pinned: (value: number) => Math.min(max - inset, Math.max(min + inset, value)),
    };
  });

  const labels: (Omit<Label, 'x' | 'y'> & Point & { strip: string })[] = [];
  const datasets = strips.flatMap((strip, index): Series[] => {
    const { id, curves, rules = [], min, max, inset, pinned } = strip;
    const points = (rows: readonly (Row | undefined)[], { of }: Curve): Point[] =>
      rows.flatMap((row) =>
        row && of(row) !== null ? { x: xOf(row.strategy), y: pinned(of(row) ?? 0) } : [],
      );
    const line = (data: Point[], colour: string): Series =>
      dots(data, colour, { showLine: true, pointRadius: 0, borderWidth: 1.5, borderDash: [6, 5] });
    const marked = (label: string, data: Point[], more: Partial<Series>): Series[] =>
      data.length > 0
        ? [
            dots(data, INK.bad, {
              pointRadius: 8,
              borderWidth: 2.5,
              ...(index === 0 && { label }),
              ...more,
            }),
          ]
        : [];
    const [main] = curves as [Curve];
    const dense = results.length > 60;

    for (const { strategy, label, colour } of index === 0 ? highlights : []) {
      labels.push({ text: label, colour, strip: id, x: xOf(strategy), y: max - inset * 6 });
    }
    for (const { at, label } of rules)
      labels.push({ text: label, colour: INK.bad, strip: id, x: scale.min, y: at, minor: true });
    for (const { of, colour } of curves) {
      const value = results.filter((row) => !framed.includes(row)).map(of)[0];
      if (value && pinned(value) !== value) {
        labels.unshift({
          text: `${value > pinned(value) ? '↑' : '↓'} ${grouped(value)}`,
          colour,
          strip: id,
          x: xOf('avoid'),
          y: pinned(value),
          minor: true,
        });
      }
    }

    return [
      ...marked(
        'Over a limit',
        points(
          results.filter(({ status }) => status === 'over-limit'),
          main,
        ),
        {
          pointStyle: 'rect',
          backgroundColor: 'transparent',
          ...(dense && { pointRadius: 3, borderWidth: 1 }),
        },
      ),
      ...marked(
        'Failed',
        results
          .filter(({ failure }) => failure)
          .map(({ strategy }) => ({ x: xOf(strategy), y: min + inset * 1.5 })),
        { pointStyle: 'crossRot' },
      ),
      ...highlights.map(({ strategy, colour }) =>
        ring(points([rowOf(report, strategy)], main), colour),
      ),
      ...curves.flatMap((curve) => [
        dots(
          points(
            results.filter(({ strategy }) => isThreshold(strategy)),
            curve,
          ),
          curve.colour,
          {
            label: curve.label,
            showLine: true,
            borderWidth: 2.5,
            ...(dense && { pointRadius: 0 }),
          },
        ),
        dots(
          points(
            results.filter(({ strategy }) => !isThreshold(strategy)),
            curve,
          ),
          curve.colour,
          { pointStyle: 'rectRot', pointRadius: 6 },
        ),
      ]),
      ...rules.map(({ at }) =>
        line(
          [scale.min, scale.max].map((x) => ({ x, y: at })),
          INK.bad,
        ),
      ),
      ...highlights.map(({ strategy, colour }) =>
        line(
          [min, max].map((y) => ({ x: xOf(strategy), y })),
          colour,
        ),
      ),
      dots(
        [scale.min, scale.max].map((x) => ({ x, y: min })),
        INK.faint,
        { showLine: true, pointRadius: 0, borderWidth: 1.5 },
      ),
    ].map((series) => ({ ...series, yAxisID: id }));
  });

  const vertical = strips.map(({ id, title, weight, min, max }, index) => {
    // A tick at a strip's very edge would run into that of the next strip.
    const callback = (value: string | number): string =>
      Math.min(Number(value) - min, max - Number(value)) < (max - min) / 25
        ? ''
        : grouped(Number(value));
    return [
      id,
      {
        ...axis(title, { callback }),
        min,
        max,
        position: 'left',
        stack: 'strips',
        stackWeight: weight,
        weight: -index,
      },
    ] as const;
  });
  return {
    type: 'scatter',
    data: { datasets },
    options: { scales: { x: scale, ...Object.fromEntries(vertical) }, plugins: { legend } },
    plugins: [
      labelPlugin((chart) =>
        labels.map((label) => ({
          ...label,
          x: pixelOf(chart, 'x', label.x),
          y: pixelOf(chart, label.strip, label.y),
        })),
      ),
    ],
  };
}
