import { unique } from '../src/core/lists.ts';

const TITLES = {
  peer: 'A sweep, against snforge optimize-inlining',
  sweep: 'A sweep with no flags, against the plain tools',
  shortcuts: 'What each shortcut saves',
  gate: 'The gate, against the plain tools',
  'gas-report': 'A gas report, against the plain tools',
};

function cellOf(figure) {
  if (!figure) return '-';
  const { min, median, max } = figure;
  const digits = Math.abs(median) < 2 ? 2 : median < 100 ? 1 : 0;
  const range = min === max ? '' : ` (${min.toFixed(digits)} to ${max.toFixed(digits)})`;
  return median.toFixed(digits) + range;
}

/** One kind of benchmark: a column for each project, and what it was measured on. */
export function tableOf(kind: string, results) {
  const all = Object.values(results);
  const rows = [
    ['Runs', ...all.map(({ runs }) => String(runs))],
    ...unique(all.flatMap(({ figures }) => Object.keys(figures))).map((name) => [
      name,
      ...all.map(({ figures }) => cellOf(figures[name])),
    ]),
  ];
  return [
    { kind: 'title', text: TITLES[kind] },
    {
      kind: 'table',
      columns: [
        { title: 'Figure', kind: 'words' },
        ...Object.keys(results).map((title) => ({ title, kind: 'figure' })),
      ],
      rows: rows.map((row) => row.map((text) => ({ text }))),
    },
    ...Object.entries(results).map(([name, { work }]) => ({
      kind: 'item',
      text: `${name}: ${work}`,
    })),
    ...unique(all.map(({ machine }) => `Measured on ${machine}.`)).map((text) => ({
      kind: 'text',
      text,
    })),
  ];
}
