import { z } from 'zod';
import { uniqueBy } from '../lists.ts';
import { count } from '../measurement.ts';
import { bySize, type ClassRows, classRowsSchema, functionRowSchema } from './rows.ts';

/**
 * One function's CASM felts in two builds of a class, or 0 where it is not there. They include the
 * core code inlined into it, since an inlined `a * b` has no felts but those of the core's `mul`.
 */
const functionChangeSchema = functionRowSchema
  .pick({ name: true, owner: true, file: true, line: true })
  .extend({ before: count, after: count, copiesBefore: count, copiesAfter: count });
export type FunctionChange = z.infer<typeof functionChangeSchema>;

type Rows = Pick<ClassRows, 'functions'>;

/** The largest change first. A function's place is that in `after`, if it stands there. */
function changesOf(before: Rows, after: Rows): FunctionChange[] {
  const [old, now] = [before, after].map(
    ({ functions }) => new Map(functions.map((row) => [row.name, row])),
  );
  return uniqueBy([...after.functions, ...before.functions], ({ name }) => name)
    .map(({ name, owner, file, line }) => ({
      name,
      owner,
      file,
      line,
      before: old?.get(name)?.withCoreFelts ?? 0,
      after: now?.get(name)?.withCoreFelts ?? 0,
      copiesBefore: old?.get(name)?.copies ?? 0,
      copiesAfter: now?.get(name)?.copies ?? 0,
    }))
    .filter(
      (change) => change.before !== change.after || change.copiesBefore !== change.copiesAfter,
    )
    .sort(bySize((change) => Math.abs(change.after - change.before)));
}

/** The functions outside the core library that grew. */
export const grownFunctions = (before: Rows, after: Rows): FunctionChange[] =>
  changesOf(before, after).filter(
    (change) => change.after > change.before && ['workspace', 'dependency'].includes(change.owner),
  );

const sizeSchema = classRowsSchema.pick({ sierraFelts: true, casmFelts: true });
type Size = z.infer<typeof sizeSchema>;

export const classDifferenceSchema = z.object({
  path: z.string(),
  before: sizeSchema,
  after: sizeSchema,
  functions: z.array(functionChangeSchema).describe('Their changes add up to that of the class'),
});
export type ClassDifference = z.infer<typeof classDifferenceSchema>;

const sizeOf = ({ sierraFelts, casmFelts }: Size): Size => ({ sierraFelts, casmFelts });

export const differencesOf = (
  before: readonly ClassRows[],
  after: readonly ClassRows[],
): ClassDifference[] =>
  after.flatMap((now) => {
    const old = before.find(({ path }) => path === now.path);
    if (!old) return [];
    const functions = changesOf(old, now);
    return { path: now.path, before: sizeOf(old), after: sizeOf(now), functions };
  });
