import { FIGURE_NAMES } from '../core/limits.ts';
import { FIGURES } from '../core/measurement.ts';
import type { Applied, Runner } from '../core/report.ts';
import { grouped } from '../core/text.ts';
import { type Block, type Cell, changeCell, gasName, leftOut, text } from './document.ts';

export function appliedBlocks({ before, after }: Applied, runner: Runner, most: number): Block[] {
  const line = (
    name: string,
    figure: string,
    was: number | null | undefined,
    is: number | null,
  ): Cell[][] =>
    was === null || was === undefined || is === null
      ? []
      : [
          [
            { text: name },
            { text: figure },
            { text: grouped(was) },
            { text: grouped(is) },
            changeCell(was, is),
          ],
        ];
  const tests = new Map(before.tests.map(({ name, gas }) => [name, gas]));
  const rows = [
    ...line('total', gasName(runner), before.gas, after.gas),
    ...line('total', 'bytecode L2 gas', before.bytecodeL2Gas, after.bytecodeL2Gas),
    ...after.contracts.flatMap((size, index) =>
      FIGURES.flatMap((figure) =>
        line(size.path, FIGURE_NAMES[figure], before.contracts[index]?.[figure], size[figure]),
      ),
    ),
    ...after.tests.flatMap(({ name, gas }) => line(name, gasName(runner), tests.get(name), gas)),
  ];
  const figures = ['Before', 'After', 'Change'].map((title) => ({
    title,
    kind: 'figure' as const,
  }));
  return [
    {
      kind: 'title',
      text: `Applied: inlining-strategy was ${before.strategy}, and is now ${after.strategy}`,
    },
    text('From an ordinary build and test run, where the setting changes test code too.', 'dim'),
    {
      kind: 'table',
      columns: [{ title: 'Entry', kind: 'name' }, { title: 'Figure', kind: 'words' }, ...figures],
      rows: rows.slice(0, most),
    },
    ...leftOut(rows.length - most),
  ];
}
