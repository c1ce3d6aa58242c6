import { z } from 'zod';
import { count } from '../measurement.ts';
import type { Origin } from './class-code.ts';
import { functionRowSchema } from './rows.ts';

const place = functionRowSchema.pick({
  name: true,
  owner: true,
  package: true,
  file: true,
  line: true,
}).shape;

const splitMoveSchema = z.object({
  kind: z.enum(['function', 'entryPoint']),
  ...place,
  savedFelts: count.describe('After the moves above it'),
  libraryFelts: count.describe('What it reaches, which its new class must hold'),
  dataFelts: count.describe('Of its arguments and results, with 2 for an array'),
  inLoop: z.boolean(),
  serializable: z.boolean().describe('False if it takes or returns a dictionary'),
});
export type SplitMove = z.infer<typeof splitMoveSchema>;

/** What to move into other classes. Figures are CASM felts, and leave out the code of the calls. */
export const splitSchema = z.object({
  moves: z.array(splitMoveSchema),
  remainingFelts: count,
  marginFelts: count.describe('What the plan leaves free for the code of the calls'),
  remainingSierraFelts: count.describe('An estimate'),
  estimated: z
    .boolean()
    .describe('A limit other than that on CASM felts is broken, so the fit is an estimate'),
});
export type Split = z.infer<typeof splitSchema>;

/** Why no plan exists: the largest piece that cannot be divided by moving functions. */
export const largestPartSchema = z.object({
  ...place,
  casmFelts: count.describe('With the core-library and inlined code that it needs'),
  tooLarge: z.boolean().describe('It breaks a limit alone'),
});
export type LargestPart = z.infer<typeof largestPartSchema>;

export const MOST_MOVES = 8;

export const placeOf = ({ name, owner, file, line, ...origin }: Origin) => ({
  name,
  owner,
  package: origin.package,
  file,
  line,
});
