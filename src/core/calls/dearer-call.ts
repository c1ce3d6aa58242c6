import { z } from 'zod';
import { among, least } from '../lists.ts';
import { lastSegment } from '../names.ts';
import { percentChange, signedPercent } from '../text.ts';
import { type CallChoice, shownCalls } from './call-gas.ts';
import { byPlace, type Call, entryPointPath } from './calls.ts';

/** The percentage by which the default gas winner may raise the gas of a call. */
export const MOST_CALL_GROWTH = 0.1;

export const dearerCallSchema = z.object({
  contract: z.string().describe('Module path'),
  entryPoint: z.string(),
  test: z.string(),
  before: z.int().nonnegative(),
  after: z.int().nonnegative(),
});

export type DearerCall = z.infer<typeof dearerCallSchema>;

const growthOf = ({ before, after }: DearerCall): number =>
  percentChange(before, after) ?? Infinity;

/**
 * The call of the call gas that has grown most since `today`, if it has grown too much. Calls are
 * compared one by one, since a mean could hide the one that users make most often.
 */
export function dearerCallOf(
  called: readonly Call[],
  today: readonly Call[],
  choice: CallChoice,
): DearerCall | undefined {
  const isCounted = among(choice.entryPoints.map(entryPointPath));
  const atToday = byPlace(shownCalls(today, choice));
  const pairs = [...byPlace(shownCalls(called, choice))].flatMap(([place, call]) => {
    const { contract, entryPoint, test, mean: after } = call;
    const before = atToday.get(place)?.mean;
    return before !== undefined && isCounted(entryPointPath(call))
      ? { contract, entryPoint, test, before, after }
      : [];
  });
  const worst = least(pairs, (a, b) => growthOf(b) - growthOf(a));
  return worst && growthOf(worst) > MOST_CALL_GROWTH ? worst : undefined;
}

export const describeDearerCall = (call: DearerCall): string =>
  `a call of ${lastSegment(call.contract)}::${call.entryPoint} costs ${signedPercent(growthOf(call)).replace('+', '')} more`;
