import { z } from 'zod';
import { unique } from '../lists.ts';
import { shortestPath } from '../names.ts';
import { type CallChoice, callGasOf, shownCalls } from './call-gas.ts';
import { type Call, callsSchema, combineCalls } from './calls.ts';

/** What calls cost with every deployable class at one variant, as it would be deployed. */
export const shippedSchema = z.object({
  callGas: z.int().nonnegative().nullable(),
  entryPoints: z.array(
    callsSchema.extend({
      contract: z.string().describe('Its name, with as much of its path as tells it from others'),
      path: z.string().describe('Module path; the name alone if snforge does not tell which'),
    }),
  ),
});
export type Shipped = z.infer<typeof shippedSchema>;

/** `deployable` are the paths of the contracts that can be deployed. */
export function shippedOf(
  all: readonly Call[],
  deployable: readonly string[],
  choice: CallChoice,
): Shipped {
  const called = combineCalls(shownCalls(all, choice));
  const paths = unique([...deployable, ...called.map(({ contract }) => contract)]);
  return {
    callGas: callGasOf(all, choice),
    entryPoints: called.map((calls) => ({
      ...calls,
      contract: shortestPath(calls.contract, paths),
      path: calls.contract,
    })),
  };
}
