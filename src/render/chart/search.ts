import type { ChartConfiguration } from 'chart.js';
import type { FunctionsReport } from '../../core/attribute-search/report.ts';
import { feltsOf } from '../../core/limits.ts';
import { type Report, type Row, rowOf } from '../../core/report.ts';
import { rankedGas } from '../../core/sweep/basis.ts';
import { grouped } from '../../core/text.ts';
import { labelPlugin, pixelOf } from './labels.ts';
import { axis, boundsOf, dots, gasAxis, INK, legend, type Point, ring } from './style.ts';

type Figure = 'felts' | 'gas';
type TrialFigures = FunctionsReport['trials'][number];

/** One figure of each build of `--functions`, in the order of the builds. */
export function searchPanel(
  report: Report,
  found: FunctionsReport,
  figure: Figure,
): ChartConfiguration {
  const valueOf = (row: Row | FunctionsReport | undefined): number | null => {
    if (!row) return null;
    return figure === 'gas' ? rankedGas(row, report.basis) : feltsOf(row.contracts) || null;
  };
  const figureOf = (build: TrialFigures): number | null =>
    figure === 'gas' ? rankedGas(build, report.basis) : build.felts;
  const [today, winner] = [valueOf(rowOf(report, report.current)), valueOf(found)];
  const last = found.trials.length + 2;
  const ends = [
    { x: 1, y: today, text: `current: ${grouped(today ?? 0)}`, colour: INK.text },
    {
      x: last,
      y: winner,
      text: `winner: ${grouped(winner ?? 0)}`,
      colour: figure === 'gas' ? INK.gas : INK.size,
    },
  ].flatMap(({ y, ...end }) => (y === null ? [] : { ...end, y }));

  // A few builds can be several times the size of the rest, and are then pinned to the top.
  const values = found.trials.flatMap((build) => figureOf(build) ?? []);
  const ceiling =
    Math.max(...ends.map(({ y }) => y)) +
    2 * Math.max(...ends.map(({ y }) => y - Math.min(y, ...values)), 0.01 * (winner ?? 0));
  const bounds = boundsOf(
    [...ends.map(({ y }) => y), ...values.filter((value) => value <= ceiling)],
    0.12,
  );
  const top = bounds.max - (bounds.max - bounds.min) / 40;
  const points = (isShown: (build: TrialFigures, value: number) => boolean): Point[] =>
    found.trials.flatMap((build, index) => {
      const value = figureOf(build);
      return value !== null && isShown(build, value)
        ? { x: index + 2, y: Math.min(value, top) }
        : [];
    });
  const series = [
    dots(
      points(({ edits }, value) => edits === 0 && value <= top),
      INK.faint,
      { label: 'A strategy alone', pointRadius: 5 },
    ),
    dots(
      points(({ edits }, value) => edits > 0 && value <= top),
      INK.limit,
      { label: 'With attributes', pointRadius: 5 },
    ),
    dots(
      points((_, value) => value > top),
      INK.faint,
      { label: 'Off the plot', pointStyle: 'triangle', pointRadius: 7 },
    ),
    dots(
      points(({ fits }) => !fits),
      INK.bad,
      { label: 'Over a limit', pointStyle: 'rect', pointRadius: 8, backgroundColor: 'transparent' },
    ),
  ];
  const across = today === null ? [] : [0, last + 1].map((x) => ({ x, y: today }));

  return {
    type: 'scatter',
    data: {
      datasets: [
        ...ends.flatMap(({ x, y, colour }) => [ring([{ x, y }], colour), dots([{ x, y }], colour)]),
        ...series.filter(({ data }) => data.length > 0),
        dots(across, INK.text, {
          showLine: true,
          pointRadius: 0,
          borderWidth: 1.5,
          borderDash: [6, 5],
        }),
      ],
    },
    options: {
      scales: {
        x: { ...axis('Build', { maxTicksLimit: 12 }), min: 0, max: last + 1 },
        y: { ...axis(figure === 'gas' ? gasAxis(report) : 'Sierra and CASM felts'), ...bounds },
      },
      plugins: { legend },
    },
    plugins: [
      labelPlugin((chart) =>
        ends.map((end) => ({
          ...end,
          x: pixelOf(chart, 'x', end.x),
          y: pixelOf(chart, 'y', end.y),
        })),
      ),
    ],
  };
}
