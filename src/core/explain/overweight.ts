import { z } from 'zod';
import type { Breach } from '../limits.ts';
import { count } from '../measurement.ts';
import { type Strategy, strategySchema } from '../strategy.ts';
import { type ClassExplanation, functionRowSchema, heaviestFunctions } from './explanation.ts';

const MOST = 5;

/** Why a class fits at no strategy. */
export const overweightSchema = z.object({
  contract: z.string(),
  strategy: strategySchema,
  casmFelts: count,
  functions: z.array(functionRowSchema).describe('The heaviest outside the core library'),
  repeatedAlwaysFelts: count.describe(
    'In second and later copies of `#[inline(always)]` functions',
  ),
  alwaysIsCause: z.boolean().describe('Those copies take more of the class than it has to lose'),
});
export type Overweight = z.infer<typeof overweightSchema>;

/** `explanation` and `breach` are of one class, at `strategy`. */
export function overweightOf(
  explanation: ClassExplanation,
  { excess, value }: Breach,
  strategy: Strategy,
): Overweight {
  const { path: contract, casmFelts, repeatedAlwaysFelts } = explanation;
  return {
    contract,
    strategy,
    casmFelts,
    functions: heaviestFunctions(explanation).slice(0, MOST),
    repeatedAlwaysFelts,
    alwaysIsCause: repeatedAlwaysFelts / casmFelts >= excess / value,
  };
}
