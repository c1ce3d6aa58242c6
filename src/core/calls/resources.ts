import { z } from 'zod';

const count = z.int().nonnegative();

/** What a test used, as `snforge test --detailed-resources` prints it. */
export const resourcesSchema = z.object({
  /** The L2 gas of code and syscalls. Missing where snforge counts Cairo steps. */
  sierraGas: count.optional(),
  steps: count.optional(),
  /** How often each syscall was made. */
  syscalls: z.record(z.string(), count),
  events: z.object({ count, keys: count, data: count }).optional(),
});
export type Resources = z.infer<typeof resourcesSchema>;
