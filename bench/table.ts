import { unique } from '../src/core/lists.ts';

const rangeOf = ({ min, max }, digits) =>
  min === max ? '' : ` (${min.toFixed(digits)} to ${max.toFixed(digits)})`;
const time = (seconds, digits = 1) =>
  `${seconds.median.toFixed(digits)} s${rangeOf(seconds, digits)}`;
const megabytes = ({ median }) => `${Math.round(median / 1e6)} MB`;
const ratio = (times, digits) => times.median.toFixed(digits) + rangeOf(times, digits);

/** A column of figures for each project, and what they were measured on. */
export function tableOf(results) {
  const all = Object.values(results);
  const stages = unique(all.flatMap((result) => Object.keys(result.stages)));
  const figures = {
    Thresholds: ({ work }) => work.thresholds.length,
    'Runs of each': ({ runs }) => runs,
    'snforge optimize-inlining': ({ peer }) => time(peer.seconds),
    'scarb-tune': ({ ours }) => time(ours.seconds),
    'Times faster': ({ speedUp }) => ratio(speedUp, 1),
    'scarb-tune with 1 job': ({ serial }) => (serial ? time(serial) : '-'),
    'Times faster than with 1 job': ({ scaling }) => (scaling ? ratio(scaling, 2) : '-'),
    Floor: ({ floor }) => time(floor),
    'Wall time over the floor': ({ overFloor }) => ratio(overFloor, 2),
    ...Object.fromEntries(
      stages.map((stage) => [
        `Job time: ${stage}`,
        (result) => `${(result.stages[stage] ?? 0).toFixed(1)} s`,
      ]),
    ),
    'Core time with no job': ({ idle }) => `${idle.median.toFixed(1)} s`,
    'Peak memory: the peer': ({ peer }) => megabytes(peer.peak),
    'Peak memory: ours, with children': ({ ours }) => megabytes(ours.peak),
    'Peak memory: our own process': ({ ours }) => megabytes(ours.ownPeak),
    'scarb-tune --help': ({ help }) => time(help, 2),
  };
  const setting = ({ machine }) =>
    `${machine.cores} cores of ${machine.cpu}, ${Math.round(machine.memory / 2 ** 30)} GiB, Node ${machine.node}.`;
  return [
    [
      {
        kind: 'table',
        columns: [
          { title: 'Median (range)', kind: 'words' },
          ...Object.keys(results).map((title) => ({ title, kind: 'figure' })),
        ],
        rows: Object.entries(figures)
          .filter(([, of]) => all.some((result) => of(result) !== '-'))
          .map(([name, of]) => [name, ...all.map(of)].map((text) => ({ text: String(text) }))),
      },
    ],
    Object.entries(results).map(([name, { work, toolchain }]) => ({
      kind: 'item',
      text: `${name}: ${work.contracts} against ${work.test} in the ${work.profile} profile, on Scarb ${toolchain.scarb} and snforge ${toolchain.snforge}`,
    })),
    unique(all.map(setting)).map((text) => ({ kind: 'text', text })),
  ];
}

export const repeatedTable = (name, { runs, repeated }) => [
  {
    kind: 'table',
    columns: [
      { title: name, kind: 'words' },
      { title: runs > 1 ? `Median (range) of ${runs} runs` : 'One run', kind: 'figure' },
    ],
    rows: Object.entries(repeated).map(([figure, values]) => [
      { text: figure },
      { text: ratio(values, values.median < 10 ? 2 : 0) },
    ]),
  },
];
