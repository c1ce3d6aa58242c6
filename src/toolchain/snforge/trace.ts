import type { Call } from '../../core/calls/calls.ts';

/** `--gas-report` has neither the order of calls, nor which are nested, nor which revert. A trace has. */
export const TRACE_COMPONENTS = {
  calls: ['contract-name', 'gas'],
  results: ['contract-name', 'call-result', 'gas'],
} as const;

// A coloured tag can only be snforge's own. A call's facts come before the calls that it makes.
// eslint-disable-next-line no-control-regex
const NODE = /^([^[\n]*)\[\x1b\[35m(selector|contract name|call result|L2 gas)\x1b\[0m\] (.*)/gm;

/** A call as snforge prints it, with only the name of its contract. */
export interface PrintedCall extends Omit<Call, 'test' | 'kind' | 'callers'> {
  /** How many calls it is nested in. */
  readonly depth: number;
}

function outcomeOf(result: string | undefined): Call['outcome'] {
  if (result === undefined) return 'unknown';
  return result.startsWith('success') ? 'completed' : 'reverted';
}

/** Reads the tree of calls that snforge prints under a test's result. */
export function readTrace(coloured: string): PrintedCall[] {
  const nodes: { depth: number; facts: Partial<Record<string, string>> }[] = [];
  let indents: number[] = [];
  for (const [, branches = '', tag = '', value = ''] of coloured.matchAll(NODE)) {
    if (tag === 'selector') {
      indents = [...indents.filter((indent) => indent < branches.length), branches.length];
      nodes.push({ depth: indents.length - 1, facts: {} });
    }
    const node = nodes.at(-1);
    if (node) node.facts[tag] = value.trim();
  }
  return nodes.map(({ depth, facts }) => ({
    contract: facts['contract name'] ?? '',
    entryPoint: facts.selector ?? '',
    depth,
    outcome: outcomeOf(facts['call result']),
    calls: 1,
    mean: Number(facts['L2 gas']),
    max: Number(facts['L2 gas']),
  }));
}
