import { z } from 'zod';
import { sortedBy } from '../text.ts';

const count = z.int().nonnegative();

/** The completed calls of one entry point. Constructors and calls that revert are not among them. */
export const callsSchema = z.object({
  /** The contract's module path. Only its name, if a test may have called any of several with that name. */
  contract: z.string(),
  entryPoint: z.string(),
  /** The entry point is no view. */
  changesState: z.boolean(),
  calls: count,
  /** L2 gas: the call's execution and events, with everything that it calls. */
  mean: count,
  max: count,
});
export type Calls = z.infer<typeof callsSchema>;

export type EntryPointId = Pick<Calls, 'contract' | 'entryPoint'>;

export const entryPointPath = ({ contract, entryPoint }: EntryPointId): string =>
  `${contract}::${entryPoint}`;

/** Whether it is unknown which of the contracts with this name was called. */
export const isAmbiguous = ({ contract }: EntryPointId): boolean => !contract.includes('::');

interface GasFigures {
  readonly calls: number;
  readonly min?: number;
  readonly max: number;
  readonly mean: number;
}

/** Merges the entries that have the same key, and sorts by key. */
export function mergeCalls<T extends GasFigures>(
  all: readonly T[],
  keyOf: (one: T) => string,
): T[] {
  const totals = new Map<string, { merged: T; gas: number }>();
  for (const one of all) {
    const { merged, gas } = totals.get(keyOf(one)) ?? { merged: { ...one, calls: 0 }, gas: 0 };
    totals.set(keyOf(one), {
      merged: {
        ...merged,
        calls: merged.calls + one.calls,
        max: Math.max(merged.max, one.max),
        ...(one.min !== undefined && { min: Math.min(merged.min ?? Infinity, one.min) }),
      },
      gas: gas + one.mean * one.calls,
    });
  }
  return sortedBy(totals, ([key]) => key).map(([, { merged, gas }]) => ({
    ...merged,
    mean: Math.round(gas / merged.calls),
  }));
}

/** One entry for each entry point, over all of these tests' calls. */
export const combineCalls = (all: readonly Calls[]): Calls[] => mergeCalls(all, entryPointPath);
