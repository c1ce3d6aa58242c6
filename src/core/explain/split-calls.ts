import { type Call, combineCalls, completedCalls, mayBe } from '../calls/calls.ts';
import type { SplitCall } from './split-report.ts';

/** An entry point that stays is listed only if its gas changes by more than this share. */
const NOTICEABLE = 0.001;

/** The gas of each moved entry point before and after a split, and of each other one whose gas changes. */
export function splitCalls(
  contract: string,
  moved: readonly string[],
  calls: { readonly before: readonly Call[]; readonly after: readonly Call[] },
): SplitCall[] {
  const own = (all: readonly Call[]): Call[] =>
    all.filter((call) => mayBe(call.contract, contract)).map((call) => ({ ...call, contract }));
  const meansOf = (all: readonly Call[]) =>
    new Map(
      combineCalls(completedCalls(own(all))).map(({ entryPoint, mean }) => [entryPoint, mean]),
    );
  const [before, after] = [meansOf(calls.before), meansOf(calls.after)];
  const called = new Set(own(calls.after).map(({ entryPoint }) => entryPoint));
  const changed = [...before]
    .filter(([name, gas]) => Math.abs((after.get(name) ?? gas) - gas) > gas * NOTICEABLE)
    .map(([name]) => name);
  return [...new Set([...moved, ...changed])].map((entryPoint) => ({
    entryPoint,
    moved: moved.includes(entryPoint),
    called: called.has(entryPoint),
    before: before.get(entryPoint) ?? null,
    after: after.get(entryPoint) ?? null,
  }));
}
