import { z } from 'zod';
import { groupBy } from '../lists.ts';
import { lastSegment } from '../names.ts';
import { sortedBy } from '../text.ts';

const count = z.int().nonnegative();

/** One call that a test made. Where snforge cannot trace, it stands for all of that test's calls of an entry point. */
export const callSchema = z.object({
  test: z.string(),
  /** The contract's module path. Only its name, if the test may have called any of several with that name. */
  contract: z.string(),
  entryPoint: z.string(),
  kind: z.enum(['view', 'external', 'l1Handler', 'constructor']),
  /** The contracts through which the test made the call, the outermost first. */
  callers: z.array(z.string()).readonly(),
  outcome: z.enum(['completed', 'reverted', 'unknown']),
  calls: count,
  /** L2 gas: the call's execution and events, with everything that it calls. */
  mean: count,
  max: count,
  /** Set where it stands for several calls. */
  min: count.optional(),
});

export type Call = z.infer<typeof callSchema>;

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

/** The calls that users pay for again and again. */
export const completedCalls = (all: readonly Call[]): Call[] =>
  all.filter(({ outcome, kind }) => outcome === 'completed' && kind !== 'constructor');

/** One entry for each entry point. */
export const combineCalls = (all: readonly Call[]): Calls[] =>
  mergeCalls(all, entryPointPath).map(({ contract, entryPoint, kind, calls, mean, max }) => ({
    contract,
    entryPoint,
    changesState: kind !== 'view',
    calls,
    mean,
    max,
  }));

/** Whether a call's `contract` can be the contract at this module path. */
export const mayBe = (contract: string, path: string): boolean =>
  contract === path || contract === lastSegment(path);

/**
 * Gives each call a key that it also has in another run of the same tests. A new class hash moves
 * addresses, and with them the order of some calls, so only the order among like calls counts.
 */
export function byPlace(all: readonly Call[]): Map<string, Call> {
  const alike = groupBy(all, (call) =>
    [call.test, ...call.callers, entryPointPath(call)].join(' '),
  );
  return new Map(
    [...alike].flatMap(([key, calls]) => calls.map((call, index) => [`${key} ${index}`, call])),
  );
}

/** Gives calls whose outcome is unknown that of the same call in another run of the same tests. */
export function withOutcomesOf(calls: readonly Call[], others: readonly Call[]): Call[] {
  const known = byPlace(others);
  const outcomes = new Map(
    [...byPlace(calls)].map(([place, call]) => [call, known.get(place)?.outcome]),
  );
  return calls.map((call) =>
    call.outcome === 'unknown' ? { ...call, outcome: outcomes.get(call) ?? 'unknown' } : call,
  );
}
