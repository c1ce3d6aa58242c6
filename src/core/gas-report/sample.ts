import { adviceFor } from './advice.ts';
import { costsOf, partsOf, type Prices } from './costs.ts';
import { linesOf } from './lines.ts';
import type { Sample } from './report.ts';
import type { TracedCall } from './traced-call.ts';
import { type CodeMap, walk } from './walk.ts';

type SampledCall = Pick<Sample, 'test' | 'gas'>;

export const untracedSample = ({ test, gas }: SampledCall, whyNoLines: string): Sample => ({
  test,
  gas,
  parts: null,
  pricesKnown: false,
  syscalls: {},
  lines: [],
  whyNoLines,
  advice: [],
});

/** `code` is the map of the call's class, or the reason why it has none. */
export function sampleOf(
  { test, gas }: SampledCall,
  call: TracedCall,
  code: CodeMap | string,
  priceLists: readonly Prices[],
): Sample {
  const costs = costsOf(call, gas, priceLists);
  const walked = typeof code === 'string' ? undefined : walk(call, code);
  return {
    test,
    gas,
    parts: partsOf(costs, gas),
    pricesKnown: costs.pricesKnown,
    syscalls: Object.fromEntries([...costs.syscalls].map(([name, { count }]) => [name, count])),
    lines: walked ? linesOf(call, costs, walked) : [],
    whyNoLines: typeof code === 'string' ? code : null,
    advice: walked ? adviceFor(walked.syscalls, costs) : [],
  };
}
