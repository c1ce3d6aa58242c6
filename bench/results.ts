import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum, unique } from '../src/core/lists.ts';
import { drawPng } from '../src/render/chart/canvas.ts';
import { INK } from '../src/render/chart/style.ts';
import { toMarkdown } from '../src/render/markdown.ts';
import { toTerminal } from '../src/render/terminal.ts';

const REPORTS = join(import.meta.dirname, '../reports');

export function spread(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b).map((value) => Number(value.toFixed(3)));
  const middle = (sorted.length - 1) / 2;
  return {
    min: sorted[0],
    median: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
    max: sorted.at(-1),
  };
}

const time = ({ min, median, max }, digits = 1) =>
  `${median.toFixed(digits)} s${min === max ? '' : ` (${min.toFixed(digits)} to ${max.toFixed(digits)})`}`;
const megabytes = ({ median }) => `${Math.round(median / 1e6)} MB`;
const speedUp = ({ peer, ours }) => peer.seconds.median / ours.seconds.median;
const floorOf = ({ stages, machine }) => (stages['test build'] + stages.contracts) / machine.cores;

function document(results) {
  const all = Object.values(results);
  const stages = unique(all.flatMap((result) => Object.keys(result.stages)));
  const figures = {
    Thresholds: ({ work }) => work.thresholds.length,
    'Runs of each': ({ runs }) => runs,
    'snforge optimize-inlining': ({ peer }) => time(peer.seconds),
    'scarb-tune': ({ ours }) => time(ours.seconds),
    'Times faster': (result) => speedUp(result).toFixed(1),
    'scarb-tune with 1 job': ({ serial }) => (serial ? time(serial) : '-'),
    'Times faster than with 1 job': ({ serial, ours }) =>
      serial ? (serial.median / ours.seconds.median).toFixed(2) : '-',
    Floor: (result) => `${floorOf(result).toFixed(1)} s`,
    'Wall time over the floor': (result) =>
      (result.ours.seconds.median / floorOf(result)).toFixed(2),
    ...Object.fromEntries(
      stages.map((stage) => [
        `Job time: ${stage}`,
        (result) => `${(result.stages[stage] ?? 0).toFixed(1)} s`,
      ]),
    ),
    'Core time with no job': ({ ours, machine, stages }) =>
      `${(ours.seconds.median * machine.cores - sum(Object.values(stages))).toFixed(1)} s`,
    'Peak memory: the peer': ({ peer }) => megabytes(peer.peak),
    'Peak memory: ours, with children': ({ ours }) => megabytes(ours.peak),
    'Peak memory: our own process': ({ ours }) => megabytes(ours.ownPeak),
    'scarb-tune --help': ({ help }) => time(help, 2),
  };
  const setting = ({ machine, toolchain }) =>
    `${machine.cores} cores of ${machine.cpu}, ${Math.round(machine.memory / 2 ** 30)} GiB, Node ${machine.node}; Scarb ${toolchain.scarb}, snforge ${toolchain.snforge}.`;
  return [
    [
      {
        kind: 'table',
        columns: [
          { title: 'Median (range)', kind: 'words' },
          ...Object.keys(results).map((title) => ({ title, kind: 'figure' })),
        ],
        rows: Object.entries(figures).map(([name, of]) =>
          [name, ...all.map(of)].map((text) => ({ text: String(text) })),
        ),
      },
    ],
    Object.entries(results).map(([name, { work }]) => ({
      kind: 'item',
      text: `${name}: ${work.contracts} against ${work.test} in the ${work.profile} profile`,
    })),
    unique(all.map(setting)).map((text) => ({ kind: 'text', text })),
  ];
}

export const describe = (results) =>
  toTerminal(document(results), { width: 200, colour: false, wraps: false });

function chart(results) {
  const all = Object.values(results);
  const bars = (label, key, backgroundColor) => ({
    label,
    backgroundColor,
    data: all.map((result) => result[key].seconds.median),
  });
  const labels = Object.entries(results).map(([name, result]) => [
    name,
    `${result.work.thresholds.length} thresholds`,
    `${speedUp(result).toFixed(1)} times faster`,
  ]);
  const data = {
    labels,
    datasets: [
      bars('snforge optimize-inlining', 'peer', INK.faint),
      bars('scarb-tune', 'ours', INK.gas),
    ],
  };
  const options = {
    indexAxis: 'y',
    scales: { x: { title: { display: true, text: 'Seconds' } } },
    plugins: { legend: { position: 'bottom' } },
  };
  return drawPng({
    title: 'Wall time of a cold sweep',
    subtitle: 'Same thresholds, test and contracts; medians',
    height: 460,
    panels: [{ share: 1, chart: { type: 'bar', data, options } }],
  });
}

/** Replaces one project's figures in reports/, and draws the table and the chart again. */
export async function save(name: string, result: unknown) {
  const file = join(REPORTS, 'benchmark.json');
  const results = {
    ...(existsSync(file) && JSON.parse(readFileSync(file, 'utf8'))),
    [name]: result,
  };
  writeFileSync(file, `${JSON.stringify(results, null, 2)}\n`);
  const heading =
    '# Benchmark\n\nWritten by `npm run bench`. The method is in [README.md](README.md).\n\n![Wall times](benchmark.png)\n\n';
  writeFileSync(join(REPORTS, 'benchmark.md'), heading + toMarkdown(document(results)));
  writeFileSync(join(REPORTS, 'benchmark.png'), await chart(results));
}
