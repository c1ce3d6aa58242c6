import { z } from 'zod';
import { sum, unique } from '../lists.ts';
import { count } from '../measurement.ts';
import { compareText } from '../text.ts';
import { attributeSchema } from '../variant.ts';
import { bodiesOf, type Body, type ClassCode, feltsIn, type Origin } from './class-code.ts';

export const functionRowSchema = z.object({
  name: z.string(),
  package: z.string(),
  kind: z.enum(['function', 'generated', 'wrapper', 'constants', 'unlocated']),
  owner: z.enum(['workspace', 'dependency', 'core', 'compiler']),
  file: z.string().nullable().describe("From the workspace root, or from a dependency's own root"),
  line: z.int().positive().nullable(),
  attribute: attributeSchema,
  copies: count.describe('How many copies of its body the class contains'),
  casmFelts: count.describe('Its own code in all copies. The rows add up to the class'),
  withCoreFelts: count.describe(
    "With inlined core-library code counted as its caller's. These add up to the class too",
  ),
  totalFelts: count.describe('With all code that was inlined into it'),
  retainedFelts: count
    .optional()
    .describe('What would leave the class with it. Unset if it is only ever inlined'),
  exact: z.boolean().describe('False if some of its felts are an estimate'),
});
export type FunctionRow = z.infer<typeof functionRowSchema>;

/** The felts of a class, by function and by package. */
export interface ClassRows {
  readonly path: string;
  readonly sierraFelts: number;
  readonly casmFelts: number;
  /** Those that were shared among functions by an estimate. */
  readonly apportionedFelts: number;
  /** Those in second and later copies of `#[inline(always)]` functions outside core. */
  readonly repeatedAlwaysFelts: number;
  readonly packages: readonly Pick<FunctionRow, 'name' | 'casmFelts' | 'withCoreFelts'>[];
  /** The largest first. */
  readonly functions: readonly FunctionRow[];
}

/** For a sort that puts the largest first, and the same way on every run. */
export const bySize =
  <T extends { name: string }>(size: (item: T) => number) =>
  (a: T, b: T): number =>
    size(b) - size(a) || compareText(a.name, b.name);

const isCore = ({ origin }: Body): boolean => origin.owner === 'core';

function emptyRow({ name, kind, owner, file, line, attribute, ...origin }: Origin): FunctionRow {
  const figures = { copies: 0, casmFelts: 0, withCoreFelts: 0, totalFelts: 0, exact: true };
  return { name, package: origin.package, file, line, attribute, ...figures, kind, owner };
}

function rowsOf({ functions }: ClassCode): FunctionRow[] {
  const rows = new Map<string, FunctionRow>();
  for (const { body: whole, isPart, apportioned } of functions) {
    const add = (body: Body, around: readonly string[]): void => {
      const { name } = body.origin;
      const row = rows.get(name) ?? emptyRow(body.origin);
      rows.set(name, row);
      row.casmFelts += body.casmFelts;
      row.exact &&= !apportioned;
      if (body === whole || !isCore(body)) row.withCoreFelts += feltsIn(body, 'casmFelts', isCore);
      // A closure, or a generic function for another type, can be inlined into its own function.
      if (!around.includes(name)) {
        row.totalFelts += feltsIn(body, 'casmFelts');
        if (body !== whole || !isPart) row.copies += 1;
      }
      for (const inner of body.inlined) add(inner, [...around, name]);
    };
    add(whole, []);
  }
  return [...rows.values()]
    .filter(({ totalFelts }) => totalFelts > 0)
    .map((row) => ({ ...row, copies: row.owner === 'compiler' ? 1 : Math.max(row.copies, 1) }))
    .sort(bySize((row) => row.casmFelts));
}

function repeatedAlways({ functions }: ClassCode): number {
  const seen = new Set<string>();
  const repeated = (body: Body): number => {
    const { name, attribute } = body.origin;
    if (attribute === 'always' && !isCore(body) && body.origin.kind === 'function') {
      if (seen.has(name)) return feltsIn(body, 'casmFelts');
      seen.add(name);
    }
    return sum(body.inlined.map(repeated));
  };
  return sum(functions.map(({ body }) => repeated(body)));
}

export function classRowsOf(code: ClassCode): ClassRows {
  const functions = rowsOf(code);
  const packages = unique(functions.map((row) => row.package)).map((name) => {
    const rows = functions.filter((row) => row.package === name);
    return {
      name,
      casmFelts: sum(rows.map((row) => row.casmFelts)),
      withCoreFelts: sum(rows.map((row) => row.withCoreFelts)),
    };
  });
  const apportioned = code.functions.filter((emitted) => emitted.apportioned);
  return {
    path: code.size.path,
    sierraFelts: code.size.sierraFelts,
    casmFelts: code.size.casmFelts,
    apportionedFelts: sum(
      apportioned.flatMap(({ body }) => bodiesOf(body)).map((b) => b.casmFelts),
    ),
    repeatedAlwaysFelts: repeatedAlways(code),
    packages: packages.sort(bySize((row) => row.casmFelts)),
    functions,
  };
}

/** The functions that someone can change, by what they cause outside the others among them. */
export const largestFunctions = ({ functions }: ClassRows): FunctionRow[] =>
  functions
    .filter(({ owner }) => owner === 'workspace' || owner === 'dependency')
    .sort(bySize((row) => row.withCoreFelts));
