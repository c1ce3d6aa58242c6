import { z } from 'zod';
import { count } from '../measurement.ts';
import { functionRowSchema } from './rows.ts';

// Reports store these. What was added after the first release has a default or is optional, so that older ones open.

export const placeSchema = functionRowSchema.pick({
  owner: true,
  package: true,
  file: true,
  line: true,
});
const names = z.array(z.string()).default([]);

export const abiImplSchema = placeSchema.extend({
  name: z.string(),
  interface: z.string(),
  isAlias: z
    .boolean()
    .describe('The contract embeds an impl that is written elsewhere, as of a component'),
});

/** Measured with snforge, with the read of the class hash and a few felts of arguments. */
export const LIBRARY_CALL_GAS = 130_000;

/** Code that could go into a library class. */
const movableSchema = placeSchema.extend({
  kind: z.enum(['function', 'entryPoint', 'impl']),
  name: z.string(),
  function: z
    .string()
    .nullable()
    .default(null)
    .describe('The function that holds the code. Null for an impl'),
  impl: abiImplSchema.nullable().default(null).describe('The impl that exposes its entry points'),
  entryPoints: names.describe(
    'The entry points that the contract keeps, and forwards to the library',
  ),
  callers: names.describe('For a function, the functions that call it'),
  callSites: z
    .array(placeSchema)
    .default([])
    .describe('For a function that you cannot edit, your calls of it. Those become library calls'),
  takesState: z.boolean().default(false).describe('It is a method of a contract or a component'),
  isGeneric: z.boolean().default(false),
  dataFelts: count.describe('Of its arguments and results, with 2 for an array'),
  inLoop: z.boolean().describe('A loop, a recursion or an iterator calls it'),
  needsSerde: names.describe('Your types that need #[derive(Serde)] for the move'),
  paidBy: names.describe('The entry points that can reach it, and so pay for the library call'),
});
export type Movable = z.infer<typeof movableSchema>;

const splitMoveSchema = movableSchema.extend({
  savedFelts: count.describe('After the moves above it'),
  savedSierraFelts: count.optional().describe('An estimate'),
  libraryFelts: count.describe('What it reaches, which its new class must hold'),
  library: count.default(0).describe('An index into `libraries`'),
  callGas: count.default(LIBRARY_CALL_GAS).describe('About how much L2 gas each library call adds'),
});
export type SplitMove = z.infer<typeof splitMoveSchema>;

const librarySchema = z.object({
  casmFelts: count.describe(
    'Code that its moves share counts once. With a margin for its entry points',
  ),
  sierraFelts: count.describe('An estimate'),
  calls: z.array(count).describe('The other libraries that it calls, by their indexes'),
});
export type Library = z.infer<typeof librarySchema>;

/** What to move into library classes. Figures are CASM felts, and leave out the code of the calls. */
export const splitSchema = z.object({
  moves: z.array(splitMoveSchema),
  libraries: z.array(librarySchema).default([]),
  remainingFelts: count,
  marginFelts: count.describe('What the plan leaves free for the code of the calls'),
  remainingSierraFelts: count.describe('An estimate'),
  marginSierraFelts: count.optional(),
  estimated: z
    .boolean()
    .describe('A limit other than that on CASM felts is broken, so the fit is an estimate'),
});
export type Split = z.infer<typeof splitSchema>;

/** Why no plan exists: the largest piece that cannot be divided by moving functions. */
export const largestPartSchema = placeSchema.extend({
  name: z.string(),
  casmFelts: count.describe('With the core-library and inlined code that it needs'),
  sierraFelts: count.optional().describe('An estimate'),
  tooLarge: z.boolean().describe('It breaks a limit alone'),
  asLibrary: librarySchema
    .omit({ calls: true })
    .optional()
    .describe('Only if the part fits, and a library class with an entry point for it would not'),
});
export type LargestPart = z.infer<typeof largestPartSchema>;

export const MOST_MOVES = 8;
