import { mergeCalls } from '../../core/calls/calls.ts';
import type { EntryPointGas } from '../../core/measurement.ts';

/** `--gas-report` counts calls that revert too. Only the trace says which they are. */
export const TRACE_COMPONENTS = ['contract-name', 'call-result', 'gas'];

// A coloured tag can only be snforge's own. A call's facts come before the calls that it makes.
// eslint-disable-next-line no-control-regex
const NODE = /\[\x1b\[35m(selector|contract name|call result|L2 gas)\x1b\[0m\] (.*)/g;

export interface TracedCall {
  readonly contract: string;
  readonly entryPoint: string;
  readonly reverted: boolean;
  readonly gas: number;
}

/** Reads the tree of calls that snforge prints under a test's result. */
export function readTrace(coloured: string): TracedCall[] {
  const calls: Partial<Record<string, string>>[] = [];
  for (const [, tag = '', value = ''] of coloured.matchAll(NODE)) {
    if (tag === 'selector') calls.push({});
    const call = calls.at(-1);
    if (call) call[tag] = value.trim();
  }
  return calls.map((call) => ({
    contract: call['contract name'] ?? '',
    entryPoint: call.selector ?? '',
    reverted: !call['call result']?.startsWith('success'),
    gas: Number(call['L2 gas']),
  }));
}

/** The table that `--gas-report` would print if it left out the calls that revert. */
export const withoutReverts = (trace: readonly TracedCall[]): EntryPointGas[] =>
  mergeCalls(
    trace
      .filter(({ reverted }) => !reverted)
      .map(({ contract, entryPoint, gas }) => ({
        contract,
        entryPoint,
        calls: 1,
        min: gas,
        max: gas,
        mean: gas,
      })),
    ({ contract, entryPoint }) => `${contract} ${entryPoint}`,
  );
