import { z } from 'zod';
import { breachSchema } from '../limits.ts';
import { contractSizeSchema, count, testGasSchema } from '../measurement.ts';
import { strategySchema } from '../strategy.ts';
import { attributeEditSchema } from '../variant.ts';

export const adviceSchema = attributeEditSchema.extend({
  file: z.string().describe("From the dependency's own root"),
  estimatedFelts: count.describe('The Sierra and CASM felts that it may save. Not measured'),
});
export type Advice = z.infer<typeof adviceSchema>;

/** The winner of `--functions`, which is the current setting if nothing does better. */
export const functionsSchema = z.object({
  goal: z.enum(['size', 'gas', 'lifetime']),
  maxGasGrowth: z.number().nullable().describe('Percent'),
  strategy: strategySchema,
  edits: z.array(attributeEditSchema),
  gas: count.nullable(),
  bytecodeL2Gas: count.nullable(),
  contracts: z.array(contractSizeSchema),
  tests: z.array(testGasSchema),
  breaches: z.array(breachSchema),
  builds: count.describe('The variants that were built, with the current setting and the winner'),
  advice: z.array(adviceSchema).describe("Edits to dependencies' functions, which are never made"),
});
export type FunctionsReport = z.infer<typeof functionsSchema>;
