import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toMarkdown } from '../src/render/markdown.ts';
import { toTerminal } from '../src/render/terminal.ts';
import { chartOf } from './chart.ts';
import { repeatedTable, tableOf } from './table.ts';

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

const only = (results, repeated: boolean) =>
  Object.fromEntries(
    Object.entries(results).filter(([, result]) => 'repeated' in result === repeated),
  );

const documentOf = (results) => [
  ...(Object.keys(only(results, false)).length > 0 ? tableOf(only(results, false)) : []),
  ...Object.entries(only(results, true)).map(([name, result]) => repeatedTable(name, result)),
];

export const describe = (results) =>
  toTerminal(documentOf(results), { width: 200, colour: false, wraps: false });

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
  writeFileSync(join(REPORTS, 'benchmark.md'), heading + toMarkdown(documentOf(results)));
  writeFileSync(join(REPORTS, 'benchmark.png'), await chartOf(only(results, false)));
}
