import { retainedIn } from '../../core/explain/explanation.ts';
import { bySize, feltsOfRow } from '../../core/explain/rows.ts';
import { counted } from '../../core/text.ts';
import type { TableBlock } from '../layout/document.ts';
import { entryPointTable } from '../explain/explain-class.ts';
import { feltsCell, figures, UNIT_NAMES } from '../explain/function-cells.ts';
import type { Navigate } from './address.ts';
import { blockElements } from './blocks.ts';
import type { PageClass } from './data.ts';
import { element } from './dom.ts';

const TERMS = {
  Felt: 'The unit of code size. Starknet limits the felts of a class, and charges for each when the class is declared.',
  CASM: "The code that the network runs. A function's figure counts all its copies, with the core-library code that is inlined into it. These figures add up to the class.",
  Sierra:
    "The code that you declare, from which the network compiles the CASM. It has its own limit. A function's figure is counted the same way, and is an estimate.",
  'Own CASM':
    "A function's CASM in all its copies, without any code that is inlined into it. These add up to the class too.",
  'In callers':
    'Where a core-library function is inlined, its code counts for the function that calls it.',
  Retained:
    'The felts that would leave the class with it: its own code, and the code that only it uses. Tables count them in the felts of the nearest limit. A function that is always inlined has none.',
  Reached: 'All the code that an entry point can run.',
  Copies:
    'How many times a function is inlined, or compiled for other generic or constant arguments.',
  '~': 'An estimate.',
};

/** The treemap draws a package's own felts, and the summary quotes what it retains. This shows both. */
const packageTable = ({ packages, dependencies, unit }: PageClass): TableBlock => ({
  kind: 'table',
  columns: [{ title: 'Package', kind: 'name' }, figures(UNIT_NAMES[unit]), figures('Retained')],
  rows: packages.toSorted(bySize((row) => feltsOfRow(row, unit))).map((row) => {
    const retained = retainedIn(dependencies.find(({ name }) => name === row.name) ?? {}, unit);
    return [
      { text: row.name },
      feltsCell(feltsOfRow(row, unit)),
      retained === undefined ? { text: '-' } : feltsCell(retained),
    ];
  }),
});

/** The entry points, the packages and the terms, each in a section that opens on a click. */
export function overviewOf(shown: PageClass, navigate: Navigate): HTMLElement[] {
  const section = (id: string, title: string, content: HTMLElement[]): HTMLElement =>
    element('details', { id }, element('summary', {}, title), ...content);
  const terms = Object.entries(TERMS).flatMap(([term, meaning]) => [
    element('dt', {}, term),
    element('dd', {}, meaning),
  ]);
  return [
    section(
      'entry-points',
      counted(shown.entryPoints.length, 'entry point'),
      blockElements(entryPointTable(shown, Infinity), shown, navigate),
    ),
    section(
      'packages',
      counted(shown.packages.length, 'package'),
      blockElements([packageTable(shown)], shown, navigate),
    ),
    section('terms', 'What the terms mean', [element('dl', {}, ...terms)]),
  ];
}
