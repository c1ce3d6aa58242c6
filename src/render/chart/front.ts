import type { ChartConfiguration } from 'chart.js';
import { uniqueBy } from '../../core/lists.ts';
import { type Report, type Row, rowOf } from '../../core/report.ts';
import { rankedGas } from '../../core/sweep/basis.ts';
import { grouped } from '../../core/text.ts';
import { labelPlugin, pixelOf } from './labels.ts';
import { changeIn, percentBounds, percentTick } from './percent.ts';
import { axis, dots, highlightsOf, INK, legend, gasAxis, type Point, ring } from './style.ts';

const MOST_LABELS = 12;

/** Gas against size, framed on the strategies that are worth choosing between. */
export function frontPanel(report: Report): ChartConfiguration {
  const sizeChange = changeIn(report, (row) => row.bytecodeL2Gas);
  const gasChange = changeIn(report, (row) => rankedGas(row, report.basis));
  const pointOf = (row: Row): Point => ({ x: sizeChange(row) ?? 0, y: gasChange(row) ?? 0 });
  const onFront = new Set(report.front);
  const distinct = (rows: Row[]): Row[] => uniqueBy(rows, (row) => JSON.stringify(pointOf(row)));
  const front = distinct(report.results.filter(({ strategy }) => onFront.has(strategy))).sort(
    (a, b) => pointOf(a).x - pointOf(b).x,
  );
  const beaten = distinct(
    report.results.filter(({ strategy, status }) => status === 'ok' && !onFront.has(strategy)),
  );
  const highlights = highlightsOf(report).flatMap((highlight) => {
    const row = rowOf(report, highlight.strategy);
    return row ? { ...highlight, point: pointOf(row) } : [];
  });

  const framed = [...front.map(pointOf), ...highlights.map(({ point }) => point)];
  const [x, y] = [
    percentBounds(
      framed.map((point) => point.x),
      0.2,
    ),
    percentBounds(
      framed.map((point) => point.y),
      0.2,
    ),
  ];
  const inFrame = beaten.filter((row) => pointOf(row).x <= x.max && pointOf(row).y <= y.max);
  const outside = beaten.length - inFrame.length;
  const labels = [
    ...highlights.map(({ label, colour, point }) => ({ text: label, colour, point, minor: false })),
    ...[front, inFrame]
      .flatMap((rows) => (rows.length > MOST_LABELS ? [] : rows))
      .filter((row) => !highlights.some(({ strategy }) => strategy === row.strategy))
      .map((row) => ({
        text: String(row.strategy),
        colour: onFront.has(row.strategy) ? INK.text : INK.faint,
        point: pointOf(row),
        minor: true,
      })),
  ];

  return {
    type: 'scatter',
    data: {
      datasets: [
        ...highlights.map(({ point, colour }) => ring([point], colour)),
        dots(front.map(pointOf), INK.text, {
          label: 'Good trade-offs',
          showLine: true,
          borderWidth: 1.5,
        }),
        dots(inFrame.map(pointOf), INK.faint, {
          label: outside > 0 ? `Others (${grouped(outside)} outside the plot)` : 'Others',
        }),
      ],
    },
    options: {
      scales: {
        x: { ...axis('Bytecode, change', { callback: percentTick }), ...x },
        y: { ...axis(`${gasAxis(report)}, change`, { callback: percentTick }), ...y },
      },
      plugins: { legend },
    },
    plugins: [
      labelPlugin((chart) =>
        labels.map(({ point, ...label }) => ({
          ...label,
          x: pixelOf(chart, 'x', point.x),
          y: pixelOf(chart, 'y', point.y),
        })),
      ),
    ],
  };
}
