import { hierarchy, type HierarchyNode } from 'd3-hierarchy';
import type { ClassExplanation } from '../../core/explain/explanation.ts';
import { feltsOfRow, type FunctionRow } from '../../core/explain/rows.ts';
import { unique } from '../../core/lists.ts';

/** A package, a module or a function, in a treemap. */
export interface Group {
  readonly label: string;
  readonly children?: Group[];
  readonly row?: FunctionRow;
}

const groups = (
  rows: readonly FunctionRow[],
  labelOf: (row: FunctionRow) => string,
  inner: (rows: FunctionRow[]) => Group[],
): Group[] =>
  unique(rows.map(labelOf)).map((label) => ({
    label,
    children: inner(rows.filter((row) => labelOf(row) === label)),
  }));

/** A module is taken to be its file, which leaves the name of an `impl` to its functions. */
export const moduleOf = ({ file }: FunctionRow): string =>
  (file ?? '').replace(/^(.*\/)?src\/|\.cairo$/g, '').replaceAll('/', '::');

const leavesOf = (rows: readonly FunctionRow[]): Group[] =>
  rows.map((row) => ({ row, label: row.name }));

/** Each function's felts, in the class's unit, within its module and its package, the largest first. */
export function functionTree({ path, functions, unit }: ClassExplanation): HierarchyNode<Group> {
  const rows = functions.filter((row) => feltsOfRow(row, unit) > 0);
  const children = groups(
    rows,
    (row) => row.package,
    (inPackage) => groups(inPackage, moduleOf, leavesOf),
  );
  return hierarchy<Group>({ label: path, children })
    .sum(({ row }) => (row ? feltsOfRow(row, unit) : 0))
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
}

export const isMoved = ({ split }: ClassExplanation, name: string): boolean =>
  split?.moves.some((move) => move.function === name) ?? false;

export const repeatsAlways = (row: FunctionRow | undefined): boolean =>
  row?.attribute === 'always' && row.copies > 1 && row.owner !== 'core';
