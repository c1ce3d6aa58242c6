import { type Call, entryPointPath } from '../calls/calls.ts';
import { groupBy } from '../lists.ts';
import { lastSegment } from '../names.ts';
import type { Baseline, TracedTest } from './baseline.ts';

/** How the calls of both sides are known: one by one, as a mean for each test and entry point, or not at all. */
export type Precision = 'traces' | 'means' | 'none';

function callsOfTrace({ test, calls }: TracedTest): Call[] {
  let stack: string[] = [];
  return calls.map(([path, depth, gas, hasCompleted]) => {
    const entryPoint = lastSegment(path);
    const contract = path.slice(0, -`::${entryPoint}`.length);
    // A caller that the build does not have, such as a fork's contract, is not stored.
    const callers = Array.from({ length: depth }, (_, at) => stack[at] ?? '');
    stack = [...callers, contract];
    const outcome = hasCompleted ? 'completed' : 'reverted';
    return {
      test,
      contract,
      entryPoint,
      kind: 'external',
      callers,
      outcome,
      calls: 1,
      mean: gas,
      max: gas,
    };
  });
}

/** A side's calls. A baseline does not store their kind. */
export function storedCalls(
  { traces = [], entryPoints = [] }: Baseline,
  precision: Precision,
): Call[] {
  if (precision === 'traces') return traces.flatMap(callsOfTrace);
  return (precision === 'means' ? entryPoints : []).map((row) => ({
    ...row,
    kind: 'external',
    callers: [],
    outcome: 'completed',
    max: row.mean,
  }));
}

/** A side's calls, as well as it knows them. */
export const bestStoredCalls = (baseline: Baseline): Call[] =>
  storedCalls(baseline, baseline.traces ? 'traces' : 'means');

export const tracesOf = (calls: readonly Call[]): TracedTest[] =>
  [...groupBy(calls, ({ test }) => test)].map(([test, own]) => ({
    test,
    calls: own.map((call) => [
      entryPointPath(call),
      call.callers.length,
      call.mean,
      call.outcome === 'completed',
    ]),
  }));
