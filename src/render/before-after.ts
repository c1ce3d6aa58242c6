import type { Measurement } from '../core/measurement.ts';
import { sharedModules } from '../core/names.ts';
import type { Runner } from '../core/report.ts';
import { grouped } from '../core/text.ts';
import { type Block, changeCell, gasName, leftOut, text } from './document.ts';

type Figure = number | null | undefined;
export type Compared = readonly [entry: string, figure: string, before: Figure, after: Figure];

/** A table of the figures after a change beside those before, and below them each test's gas. */
export function beforeAndAfter(
  figures: readonly Compared[],
  tests: Record<'before' | 'after', Measurement['tests']>,
  runner: Runner,
  most: number,
): Block[] {
  const prefix = sharedModules(tests.after.map(({ name }) => name));
  const gasBefore = new Map(tests.before.map(({ name, gas }) => [name, gas]));
  const ofTests = tests.after.map(({ name, gas }): Compared => [
    name.slice(prefix.length),
    gasName(runner),
    gasBefore.get(name),
    gas,
  ]);
  const rows = [...figures, ...ofTests].flatMap(([entry, figure, before, after]) => {
    if (typeof after !== 'number') return [];
    const isKnown = typeof before === 'number';
    const words = [entry, figure, isKnown ? grouped(before) : '-', grouped(after)];
    return [
      [
        ...words.map((word) => ({ text: word })),
        isKnown ? changeCell(before, after) : { text: '-' },
      ],
    ];
  });
  const showsTests = rows.length - ofTests.length < most;
  return [
    {
      kind: 'table',
      columns: [
        { title: 'Entry', kind: 'name' },
        { title: 'Figure', kind: 'words' },
        ...['Before', 'After', 'Change'].map((title) => ({ title, kind: 'figure' as const })),
      ],
      rows: rows.slice(0, most),
    },
    ...(prefix && showsTests ? [text(`The tests are in ${prefix.slice(0, -2)}.`, 'dim')] : []),
    ...leftOut(rows.length - most),
  ];
}
