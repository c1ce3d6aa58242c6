import { bySize } from '../../core/explain/rows.ts';
import { counted } from '../../core/text.ts';
import type { TableBlock } from '../document.ts';
import { feltsCell, figures } from '../function-cells.ts';
import type { Navigate } from './address.ts';
import { blockElements } from './blocks.ts';
import type { PageClass } from './data.ts';
import { element } from './dom.ts';

const TERMS = {
  Felt: 'The unit of code size. Starknet limits the felts of a class, and charges for each when the class is declared.',
  'Sierra and CASM':
    'A class is declared as Sierra, and the network compiles that to CASM. Each has its own limit.',
  Felts:
    "A function's CASM in all its copies, with the core-library code that is inlined into it. These figures add up to the class.",
  'Own felts':
    "A function's CASM in all its copies, without any code that is inlined into it. These add up to the class too.",
  'In callers':
    'Where a core-library function is inlined, its code counts under Felts for the function that calls it.',
  Retained:
    'The felts that would leave the class with it: its own code, and the code that only it uses. A function that is always inlined has no such figure.',
  Reached: 'All the code that an entry point can run.',
  Copies:
    'How many times a function is inlined, or compiled for other generic or constant arguments.',
  '~': 'An estimate.',
};

const entryPointTable = ({ entryPoints }: PageClass): TableBlock => ({
  kind: 'table',
  columns: [{ title: 'Entry point', kind: 'name' }, figures('Retained'), figures('Reached')],
  rows: entryPoints.map(({ name, retainedFelts, reachedFelts }) => [
    { text: name },
    feltsCell(retainedFelts),
    feltsCell(reachedFelts),
  ]),
});

/** The treemap draws a package's felts, and the summary quotes what it retains. This shows both. */
const packageTable = ({ packages, dependencies }: PageClass): TableBlock => ({
  kind: 'table',
  columns: [{ title: 'Package', kind: 'name' }, figures('Felts'), figures('Retained')],
  rows: packages.toSorted(bySize((row) => row.withCoreFelts)).map(({ name, withCoreFelts }) => {
    const retained = dependencies.find((other) => other.name === name)?.retainedFelts;
    return [
      { text: name },
      feltsCell(withCoreFelts),
      retained === undefined ? { text: '-' } : feltsCell(retained),
    ];
  }),
});

/** The entry points, the packages and the terms, each in a section that opens on a click. */
export function overviewOf(shown: PageClass, navigate: Navigate): HTMLElement[] {
  const section = (id: string, title: string, content: HTMLElement[]): HTMLElement =>
    element('details', { id }, element('summary', {}, title), ...content);
  const table = (block: TableBlock): HTMLElement[] => blockElements([block], shown, navigate);
  const terms = Object.entries(TERMS).flatMap(([term, meaning]) => [
    element('dt', {}, term),
    element('dd', {}, meaning),
  ]);
  return [
    section(
      'entry-points',
      counted(shown.entryPoints.length, 'entry point'),
      table(entryPointTable(shown)),
    ),
    section('packages', counted(shown.packages.length, 'package'), table(packageTable(shown))),
    section('terms', 'What the terms mean', [element('dl', {}, ...terms)]),
  ];
}
