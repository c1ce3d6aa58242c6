import { z } from 'zod';
import type { CallGraph } from './call-graph.ts';
import type { ClassCode } from './class-code.ts';
import { removalSchema, removalsOf } from './removals.ts';
import { largestPartOf, partsOf, rewriteSchema, rewritesOf } from './rewrites.ts';
import type { Unit } from './rows.ts';
import { type PlanRules, splitPlans } from './split-plans.ts';
import { largestPartSchema, splitSchema } from './split.ts';

/** How to make a class fit, in three steps, the cheapest first. Only a class over a limit or the headroom has these. */
export const fitPlanSchema = z.object({
  removals: z.array(removalSchema).optional().describe('Step 1: code that can go'),
  rewrites: z.array(rewriteSchema).optional().describe('Step 2: functions to rewrite'),
  split: splitSchema
    .nullable()
    .optional()
    .describe(
      'Step 3: moves that make the class fit without steps 1 and 2. Null if none were found',
    ),
  otherSplits: z.array(splitSchema).optional().describe('The next best sets of moves'),
  largestPart: largestPartSchema.optional().describe('Only if `split` is null'),
});
export type FitPlan = z.infer<typeof fitPlanSchema>;

export async function planToFit(
  code: ClassCode,
  graph: CallGraph,
  rules: PlanRules,
  unit: Unit,
  signal: AbortSignal | undefined,
): Promise<FitPlan> {
  const [split = null, ...otherSplits] = await splitPlans(code, rules, { most: 3, signal });
  const parts = partsOf(code, graph);
  return {
    removals: removalsOf(code, graph, rules, unit),
    rewrites: rewritesOf(code, parts, rules, unit, split !== null),
    split,
    ...(split ? { otherSplits } : { largestPart: largestPartOf(code, parts, rules, unit) }),
  };
}
