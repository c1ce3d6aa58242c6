import { z } from 'zod';
import type { CallGraph } from './call-graph.ts';
import type { ClassCode } from './class-code.ts';
import { removalSchema, removalsOf } from './removals.ts';
import { largestPartOf, partsOf, rewriteSchema, rewritesOf } from './rewrites.ts';
import type { Unit } from './rows.ts';
import { type PlanRules, splitPlans, USUAL_MARGIN_SHARE } from './split-plans.ts';
import { largestPartSchema, type Split, splitSchema } from './split.ts';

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
  automaticMoves: z
    .array(z.string())
    .nullable()
    .optional()
    .describe('The entry points that --split would move first. Null if it has no plan'),
});
export type FitPlan = z.infer<typeof fitPlanSchema>;

export interface PlanNeeds {
  readonly signal?: AbortSignal | undefined;
  /** Whether `--split` can write the move of an entry point. Without this, the plan says nothing of `--split`. */
  readonly writable?: (entryPoint: string) => boolean;
}

const marked = (split: Split, writable: PlanNeeds['writable']): Split => ({
  ...split,
  moves: split.moves.map((move) => ({
    ...move,
    automatic: writable && move.kind === 'entryPoint' && writable(move.name),
  })),
});

export async function planToFit(
  code: ClassCode,
  graph: CallGraph,
  rules: PlanRules,
  unit: Unit,
  { signal, writable }: PlanNeeds,
): Promise<FitPlan> {
  const byHand = await splitPlans(code, rules, { most: 3, signal });
  const [split = null, ...otherSplits] = byHand.map((one) => marked(one, writable));
  const [automatic] = writable
    ? await splitPlans(code, rules, { writable, marginShare: USUAL_MARGIN_SHARE, signal })
    : [];
  const parts = partsOf(code, graph);
  return {
    ...(writable && { automaticMoves: automatic?.moves.map(({ name }) => name) ?? null }),
    removals: removalsOf(code, graph, rules, unit),
    rewrites: rewritesOf(code, parts, rules, unit, split !== null),
    split,
    ...(split ? { otherSplits } : { largestPart: largestPartOf(code, parts, rules, unit) }),
  };
}
