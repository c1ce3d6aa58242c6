import { FIGURE_NAMES } from '../../core/limits.ts';
import type { ContractSize, Measurement } from '../../core/measurement.ts';
import { sharedModules } from '../../core/names.ts';
import type { Runner } from '../../core/report.ts';
import { grouped } from '../../core/text.ts';
import { type Block, changeCell, gasName, leftOut, text } from '../layout/document.ts';

type Figure = number | null | undefined;
export type Compared = readonly [entry: string, figure: string, before: Figure, after: Figure];

/** The felts of each class that the change reaches. */
export const changedClasses = (
  before: readonly ContractSize[],
  after: readonly ContractSize[],
): Compared[] =>
  after.flatMap((size): Compared[] => {
    const old = before.find(({ path }) => path === size.path);
    if (old?.sierraFelts === size.sierraFelts && old.casmFelts === size.casmFelts) return [];
    return (['sierraFelts', 'casmFelts'] as const).map((figure) => [
      size.path,
      FIGURE_NAMES[figure],
      old?.[figure],
      size[figure],
    ]);
  });

/** A table of the figures after a change beside those before, and below them the gas of at most so many tests. */
export function beforeAndAfter(
  figures: readonly Compared[],
  tests: Record<'before' | 'after', Measurement['tests']>,
  runner: Runner,
  most: number,
): Block[] {
  const prefix = sharedModules(tests.after.map(({ name }) => name));
  const gasBefore = new Map(tests.before.map(({ name, gas }) => [name, gas]));
  const ofTests = tests.after
    .slice(0, most)
    .map(({ name, gas }): Compared => [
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
  return [
    {
      kind: 'table',
      columns: [
        { title: 'Entry', kind: 'name' },
        { title: 'Figure', kind: 'words' },
        ...['Before', 'After', 'Change'].map((title) => ({ title, kind: 'figure' as const })),
      ],
      rows,
    },
    ...(prefix ? [text(`The tests are in ${prefix.slice(0, -2)}.`, 'dim')] : []),
    ...leftOut(tests.after.length - most),
  ];
}
