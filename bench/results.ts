import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toMarkdown } from '../src/render/layout/markdown.ts';
import { toTerminal } from '../src/render/layout/terminal.ts';
import { chartOf } from './chart.ts';
import { tableOf } from './table.ts';

const REPORTS = join(import.meta.dirname, '../reports');

const HEADING = `# Benchmarks

Written by \`npm run bench\`. The method is in [README.md](README.md#speed). Where there were several runs, a cell
gives their median and their range.

![Wall times](benchmark.png)

`;

const documentOf = (results) =>
  Object.entries(results).map(([kind, byProject]) => tableOf(kind, byProject));

export const describe = (results) =>
  toTerminal(documentOf(results), { width: 200, colour: false, wraps: false });

/** Replaces one project's figures in reports/, and draws the tables and the chart again. */
export async function save(kind: string, name: string, result: unknown) {
  const file = join(REPORTS, 'benchmark.json');
  const results = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  results[kind] = { ...results[kind], [name]: result };
  writeFileSync(file, `${JSON.stringify(results, null, 2)}\n`);
  writeFileSync(join(REPORTS, 'benchmark.md'), HEADING + toMarkdown(documentOf(results)));
  if (results.peer) writeFileSync(join(REPORTS, 'benchmark.png'), await chartOf(results.peer));
}
