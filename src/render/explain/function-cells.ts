import type { FunctionRow, Unit } from '../../core/explain/rows.ts';
import { withoutFlags } from '../../core/options.ts';
import { grouped, shellLine } from '../../core/text.ts';
import type { Block, Cell, Column } from '../layout/document.ts';

export const FUNCTION: Column = { title: 'Function', kind: 'name' };
export const WHERE: Column = { title: 'Where', kind: 'words', spare: 4 };
export const figures = (title: string, more: Partial<Column> = {}): Column => ({
  title,
  kind: 'figure',
  ...more,
});

/** Enough to tell a function from the others of its file. A wrapper goes by its entry point. */
export const shortName = (name: string): string[] =>
  name
    .replace(/^.*::__wrapper__(?:[^_].*?__)?/, 'wrapper::')
    .split('::')
    .slice(-2);

export const nameCell = ({ name }: { name: string }): Cell => ({
  text: name,
  short: shortName(name).join('::'),
});

export function placeCell({
  name = '',
  owner,
  file,
  line,
  package: owningPackage = name.split('::')[0] ?? '',
}: Pick<FunctionRow, 'owner' | 'file' | 'line'> & { name?: string; package?: string }): Cell {
  if (file === null) return { text: '' };
  const inPackage = owner === 'workspace' ? '' : `${owningPackage}/`;
  const place = `${file}:${line ?? 1}`;
  return { text: inPackage + place, short: inPackage + place.replace(/^.*\//, ''), tone: 'dim' };
}

export const attributeCell = ({
  kind,
  attribute,
}: Pick<FunctionRow, 'kind' | 'attribute'>): Cell =>
  kind === 'generated' || kind === 'wrapper'
    ? { text: `(${kind})`, tone: 'dim' }
    : { text: attribute === 'none' ? '' : attribute };

export const feltsCell = (felts: number, exact = true): Cell => ({
  text: (exact ? '' : '~') + grouped(felts),
});

export const UNIT_NAMES: Record<Unit, string> = { casm: 'CASM', sierra: 'Sierra' };

export const feltsText = (felts: number, unit: Unit): string =>
  `${grouped(felts)} ${UNIT_NAMES[unit]} felts`;

export const percentOf = (felts: number, all: number): string =>
  `${((100 * felts) / Math.max(all, 1)).toFixed(1)}%`;

/** Leaves out the flags that bound a sweep, pick the strategy to explain or rule out a move, as they would limit the search. */
export const functionsCommand = (args: readonly string[]): Block => ({
  kind: 'command',
  text: shellLine([
    'scarb-tune',
    '--functions',
    ...withoutFlags(args, [
      'thresholds',
      'step',
      'search',
      'budget',
      'scope',
      'keep',
      ...(args.includes('--size-only') ? ['entry-points'] : []),
    ]),
  ]),
});
