import type { ChartConfiguration } from 'chart.js';
import type { GasReport } from '../../core/gas-report/report.ts';
import { grouped } from '../../core/text.ts';
import { namerOf, PARTS, subjectOf } from '../gas-report/words.ts';
import { drawPng } from './canvas.ts';
import { axis, INK, legend } from './style.ts';

const MOST_BARS = 40;
const [BAR_HEIGHT, AXIS_HEIGHT] = [34, 130];
/** A bar is cut at this many times the length of the second longest. */
const MOST_LEAD = 4;
const COLOURS = {
  code: INK.gas,
  storageReads: INK.sierra,
  storageWrites: INK.bad,
  calls: INK.size,
  events: INK.limit,
  other: INK.faint,
};

/** A stacked bar for the typical call of each entry point. A call that was not traced is all "Other". */
export function drawGasBars(report: GasReport): Promise<Buffer> {
  const nameOf = namerOf(report);
  const rows = report.entryPoints
    .slice(0, MOST_BARS)
    .toSorted((a, b) => b.sample.gas - a.sample.gas);
  const [longest = 0, second = Infinity] = rows.map(({ sample }) => sample.gas);
  const isCut = longest > MOST_LEAD * second && rows.length > 2;
  const chart: ChartConfiguration<'bar'> = {
    type: 'bar',
    data: {
      labels: rows.map((row) => `${nameOf(row)}  ${grouped(row.sample.gas)}`),
      datasets: PARTS.map(({ key, label }) => ({
        label,
        backgroundColor: COLOURS[key],
        data: rows.map(({ sample }) => sample.parts?.[key] ?? (key === 'other' ? sample.gas : 0)),
      })),
    },
    options: {
      indexAxis: 'y',
      scales: {
        x: {
          ...axis(`L2 gas of a typical call${isCut ? '; the first bar is cut short' : ''}`),
          stacked: true,
          ...(isCut && { max: 2 * second }),
        },
        y: { stacked: true, grid: { display: false }, ticks: { autoSkip: false } },
      },
      plugins: { legend },
    },
  };
  const dearest = report.entryPoints.length > MOST_BARS ? `The dearest ${MOST_BARS} of ` : '';
  return drawPng({
    title: `${report.project || 'Gas'}: where each call's gas goes`,
    subtitle: `${dearest}${subjectOf(report)}. New storage slots come on top.`,
    height: AXIS_HEIGHT + BAR_HEIGHT * rows.length,
    panels: [{ chart, share: 1 }],
  });
}
