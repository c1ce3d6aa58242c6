import { z } from 'zod';
import type { Breach } from '../limits.ts';
import { count } from '../measurement.ts';
import { type Strategy, strategySchema } from '../strategy.ts';
import type { ClassExplanation } from './explanation.ts';
import { functionRowSchema, largestFunctions } from './rows.ts';
import { largestPartSchema, splitSchema } from './split.ts';

const MOST = 5;

/** Why a class fits at no strategy, and what to move out of it. */
export const tooLargeSchema = z.object({
  contract: z.string(),
  strategy: strategySchema,
  casmFelts: count,
  functions: z.array(functionRowSchema).describe('The largest outside the core library'),
  repeatedAlwaysFelts: count.describe(
    'In second and later copies of `#[inline(always)]` functions',
  ),
  alwaysIsCause: z.boolean().describe('Without those copies, the class would fit'),
  split: splitSchema.nullable().optional().describe('Null if no plan was found'),
  largestPart: largestPartSchema.optional(),
});
export type TooLarge = z.infer<typeof tooLargeSchema>;

/** `explanation` and `breach` are of one class, at `strategy`. */
export function tooLargeOf(
  explanation: ClassExplanation,
  { excess, value }: Breach,
  strategy: Strategy,
): TooLarge {
  const { path: contract, casmFelts, repeatedAlwaysFelts, split, largestPart } = explanation;
  return {
    contract,
    strategy,
    casmFelts,
    functions: largestFunctions(explanation).slice(0, MOST),
    repeatedAlwaysFelts,
    alwaysIsCause: repeatedAlwaysFelts / casmFelts >= excess / value,
    split,
    largestPart,
  };
}
