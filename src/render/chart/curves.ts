import type { ChartConfiguration } from 'chart.js';
import { nearestLimitShare, total } from '../../core/limits.ts';
import { range } from '../../core/lists.ts';
import { allContracts, type Report, type Row, rowOf } from '../../core/report.ts';
import { isThreshold, type Strategy } from '../../core/strategy.ts';
import { grouped } from '../../core/text.ts';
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

/** The share of a limit, in percent, from which it gets a strip of its own. */
const NEAR_LIMIT = 70;

interface Curve {
  readonly label: string;
  readonly colour: string;
  readonly of: (row: Row) => number | null;
}

/** One of the plots that are stacked over the shared threshold axis. */
interface Strip {
  readonly id: string;
  readonly title: string;
  readonly weight: number;
  readonly curves: readonly Curve[];
  /** Levels to draw a line at. */
  readonly rules?: readonly { at: number; label: string }[];
}

function stripsOf({ results, limits, headroom }: Report): Strip[] {
  const felts = (figure: 'casmFelts' | 'sierraFelts') => (row: Row) =>
    row.contracts.length > 0 ? total(row.contracts, figure) : null;
  const share = (row: Row): number | null =>
    (nearestLimitShare(allContracts(row), limits) ?? NaN) * 100 || null;
  const near = results.some(
    (row) => row.status === 'over-limit' || (share(row) ?? 0) >= NEAR_LIMIT,
  );
  const strips: Strip[] = [
    {
      id: 'gas',
      title: 'L2 gas',
      weight: 2,
      curves: [{ label: 'Gas', colour: INK.gas, of: (row) => row.gas }],
    },
    {
      id: 'size',
      title: 'Felts',
      weight: 2,
      curves: [
        { label: 'CASM felts', colour: INK.size, of: felts('casmFelts') },
        { label: 'Sierra felts', colour: INK.sierra, of: felts('sierraFelts') },
      ],
    },
    {
      id: 'limit',
      title: '% of limit',
      weight: 1.2,
      curves: near ? [{ label: 'Share of the nearest limit', colour: INK.limit, of: share }] : [],
      rules: [
        { at: 100, label: 'limit' },
        ...(headroom > 0 ? [{ at: 100 - headroom, label: 'headroom' }] : []),
      ],
    },
  ];
  return strips.filter(({ curves }) =>
    curves.some(({ of }) => results.some((row) => of(row) !== null)),
  );
}

/** The thresholds at their values, and the words at ticks of their own to the right. */
function horizontal({ results }: Report) {
  const strategies = results.map(({ strategy }) => strategy);
  const [thresholds, words] = [
    strategies.filter(isThreshold),
    strategies.filter((strategy) => !isThreshold(strategy)),
  ];
  const [first = 0, last = 0] = [thresholds[0], thresholds.at(-1)];
  const step =
    range(0, 10)
      .flatMap((power) => [1, 2, 2.5, 5].map((digit) => digit * 10 ** power))
      .find((size) => Number.isInteger(size) && (last - first) / size <= 10) ?? 1;
  const room = Math.max(last - first, 1) / 8;
  const xOf = (strategy: Strategy): number =>
    isThreshold(strategy) ? strategy : last + room * (words.indexOf(strategy) + 1);
  const ticks = [
    ...(thresholds.length > 0 ? range(Math.ceil(first / step) * step, last, step) : []),
    ...words,
  ];
  return {
    xOf,
    scale: {
      ...axis('inlining-strategy', {
        autoSkip: false,
        maxTicksLimit: 20,
        callback: (_, index) => String(ticks[index]),
      }),
      min: first - room / 3,
      max: xOf(words.at(-1) ?? last) + room / 2,
      afterBuildTicks: (scale: { ticks: { value: number }[] }) =>
        (scale.ticks = ticks.map((tick) => ({ value: xOf(tick) }))),
    },
  };
}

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
