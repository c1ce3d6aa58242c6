import { z } from 'zod';
import type { Breach } from '../limits.ts';
import { count } from '../measurement.ts';
import { type Strategy, strategySchema } from '../strategy.ts';
import type { ClassExplanation } from './explanation.ts';
import { fitPlanSchema } from './plan.ts';
import { largestFunctions, storedRowSchema, unitSchema } from './rows.ts';

const MOST = 5;

/** Why a class fits at no strategy, and what to move out of it. */
export const tooLargeSchema = z.object({
  contract: z.string(),
  strategy: strategySchema,
  casmFelts: count,
  sierraFelts: count.optional(),
  unit: unitSchema
    .default('casm')
    .describe('The felts of the limit that the class is furthest over'),
  functions: z.array(storedRowSchema).describe('The largest outside the core library'),
  repeatedAlwaysFelts: count.describe(
    'In second and later copies of `#[inline(always)]` functions',
  ),
  alwaysIsCause: z.boolean().describe('Without those copies, the class would fit'),
  ...fitPlanSchema.shape,
});
export type TooLarge = z.infer<typeof tooLargeSchema>;

/** `explanation` and `breach` are of one class, at `strategy`. */
export function tooLargeOf(
  explanation: ClassExplanation,
  { excess, value }: Breach,
  strategy: Strategy,
): TooLarge {
  const { path: contract, casmFelts, sierraFelts, unit, repeatedAlwaysFelts } = explanation;
  const { removals, rewrites, split, otherSplits, largestPart } = explanation;
  return {
    contract,
    strategy,
    casmFelts,
    sierraFelts,
    unit,
    functions: largestFunctions(explanation, unit).slice(0, MOST),
    repeatedAlwaysFelts,
    alwaysIsCause: repeatedAlwaysFelts / casmFelts >= excess / value,
    removals,
    rewrites,
    split,
    otherSplits,
    largestPart,
  };
}
