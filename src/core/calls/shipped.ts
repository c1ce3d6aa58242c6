import { z } from 'zod';
import { unique } from '../lists.ts';
import { shortestPath } from '../names.ts';
import { callGasOf, type WeightedEntryPoint } from './call-gas.ts';
import { type Calls, callsSchema } from './calls.ts';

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
  called: readonly Calls[],
  deployable: readonly string[],
  entryPoints: readonly WeightedEntryPoint[],
): Shipped {
  const paths = unique([...deployable, ...called.map(({ contract }) => contract)]);
  return {
    callGas: callGasOf(called, entryPoints),
    entryPoints: called.map((calls) => ({
      ...calls,
      contract: shortestPath(calls.contract, paths),
      path: calls.contract,
    })),
  };
}
