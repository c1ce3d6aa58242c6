import { z } from 'zod';
import { sum, unique } from '../lists.ts';
import { count } from '../measurement.ts';
import { compareText } from '../text.ts';
import { attributeSchema } from '../variant.ts';
import { apportion } from './apportion.ts';
import { bodiesOf, type Body, type ClassCode, feltsIn, type Origin } from './class-code.ts';
import { type SharedBody, withDeclarations } from './shared-felts.ts';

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
  dataFelts: count.describe(
    'Its share of constant data and circuit tables. The felts above include it',
  ),
  sierraFelts: count.describe(
    'An estimate, with inlined core-library code and its share of the declarations. These add up to the class',
  ),
  retainedSierraFelts: count.optional().describe('An estimate. Unset if it is only ever inlined'),
  retainedFelts: count
    .optional()
    .describe('What would leave the class with it. Unset if it is only ever inlined'),
  exact: z.boolean().describe('False if some of its felts are an estimate'),
});
export type FunctionRow = z.infer<typeof functionRowSchema>;

/** A row as every release has stored it in a report. */
export const storedRowSchema = functionRowSchema.partial({ dataFelts: true, sierraFelts: true });
export type StoredRow = z.infer<typeof storedRowSchema>;

/** The felts of a class, by function and by package. */
export const classRowsSchema = z.object({
  path: z.string(),
  sierraFelts: count,
  casmFelts: count,
  apportionedFelts: count.describe(
    'The CASM felts that were shared among functions by an estimate',
  ),
  repeatedAlwaysFelts: count.describe(
    'In second and later copies of `#[inline(always)]` functions outside the core library',
  ),
  packages: z.array(
    functionRowSchema.pick({ name: true, casmFelts: true, withCoreFelts: true, sierraFelts: true }),
  ),
  functions: z.array(functionRowSchema).describe('The largest first'),
});
export type ClassRows = z.infer<typeof classRowsSchema>;

/** For a sort that puts the largest first, and the same way on every run. */
export const bySize =
  <T extends { name: string }>(size: (item: T) => number) =>
  (a: T, b: T): number =>
    size(b) - size(a) || compareText(a.name, b.name);

const isCore = ({ origin }: Body): boolean => origin.owner === 'core';

function emptyRow({ name, kind, owner, file, line, attribute, ...origin }: Origin): FunctionRow {
  const figures = {
    copies: 0,
    casmFelts: 0,
    withCoreFelts: 0,
    totalFelts: 0,
    dataFelts: 0,
    sierraFelts: 0,
    exact: true,
  };
  return { name, package: origin.package, file, line, attribute, ...figures, kind, owner };
}

function rowsOf(code: ClassCode): FunctionRow[] {
  const rows = new Map<string, FunctionRow>();
  for (const { body: whole, isPart, apportioned } of withDeclarations(code)) {
    const add = (body: SharedBody, around: readonly string[]): void => {
      const { name } = body.origin;
      const row = rows.get(name) ?? emptyRow(body.origin);
      rows.set(name, row);
      row.casmFelts += body.casmFelts;
      row.exact &&= !apportioned;
      row.dataFelts += body.dataFelts;
      if (body === whole || !isCore(body)) {
        row.withCoreFelts += feltsIn(body, 'casmFelts', isCore);
        row.sierraFelts += feltsIn(body, 'sierraFelts', isCore);
      }
      // A closure, or a generic function for another type, can be inlined into its own function.
      if (!around.includes(name)) {
        row.totalFelts += feltsIn(body, 'casmFelts');
        if (body !== whole || !isPart) row.copies += 1;
      }
      for (const inner of body.inlined) add(inner, [...around, name]);
    };
    add(whole, []);
  }
  const shown = [...rows.values()].filter(({ totalFelts }) => totalFelts > 0);
  // This also shares out the few declarations that no statement names.
  const sierraFelts = apportion(
    code.size.sierraFelts,
    shown.map((row) => row.sierraFelts),
  );
  return shown
    .map((row, index) => ({
      ...row,
      sierraFelts: sierraFelts[index] ?? 0,
      copies: row.owner === 'compiler' ? 1 : Math.max(row.copies, 1),
    }))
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
      sierraFelts: sum(rows.map((row) => row.sierraFelts)),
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

/** The kind of felts that a class is explained in: those of the limit that it is nearest to. */
export const unitSchema = z.enum(['casm', 'sierra']);
export type Unit = z.infer<typeof unitSchema>;

/** A row's felts, with the core-library code that is inlined into it. */
export const feltsOfRow = (
  row: Pick<StoredRow, 'withCoreFelts' | 'sierraFelts'>,
  unit: Unit,
): number => (unit === 'sierra' ? (row.sierraFelts ?? 0) : row.withCoreFelts);

export const retainedSchema = z.object({
  retainedFelts: count.describe('The CASM felts that would leave the class with it'),
  retainedSierraFelts: count.describe('An estimate'),
});
export type Retained = z.infer<typeof retainedSchema>;

/** The rows' own felts have a share of constants and types that other code uses too. That share counts as retained. */
export const atLeastOwn = (retained: Retained, own: readonly FunctionRow[]): Retained => ({
  retainedFelts: Math.max(retained.retainedFelts, sum(own.map((row) => row.withCoreFelts))),
  retainedSierraFelts: Math.max(
    retained.retainedSierraFelts,
    sum(own.map((row) => row.sierraFelts)),
  ),
});

/** The functions outside the core library, the largest first. */
export const largestFunctions = ({ functions }: ClassRows, unit: Unit): FunctionRow[] =>
  functions
    .filter(({ owner }) => owner === 'workspace' || owner === 'dependency')
    .sort(bySize((row) => feltsOfRow(row, unit)));
