import { z } from 'zod';
import { shippedSchema } from '../calls/shipped.ts';
import { breachSchema } from '../limits.ts';
import { contractSizeSchema, count, testGasSchema } from '../measurement.ts';
import { strategySchema } from '../strategy.ts';
import { attributeEditSchema } from '../variant.ts';

const adviceSchema = attributeEditSchema.extend({
  file: z
    .string()
    .describe("From the dependency's own root, or the workspace's for a generated file"),
  generated: z.boolean().optional().describe('It is in a generated file of the workspace'),
  estimatedFelts: count.describe('The Sierra and CASM felts that it may save. Not measured'),
});
export type Advice = z.infer<typeof adviceSchema>;

const trialSchema = z.object({
  strategy: strategySchema,
  edits: count,
  felts: count.nullable().describe('Sierra and CASM of the tuned contracts; null if it failed'),
  gas: count.nullable(),
  callGas: count.nullable().default(null),
  fits: z.boolean(),
});

/** The winner of `--functions`, which is the current setting if nothing does better. */
export const functionsSchema = z.object({
  goal: z.enum(['size', 'gas', 'lifetime']),
  maxGasGrowth: z.number().nullable().describe('Percent'),
  strategy: strategySchema,
  edits: z.array(attributeEditSchema),
  gas: count.nullable().describe('As the tests will give it once the change is applied'),
  callGas: count.nullable().default(null),
  shipped: shippedSchema.optional(),
  contractGas: count
    .nullable()
    .default(null)
    .describe('The same with test code at the current strategy; null if that does not change'),
  bytecodeL2Gas: count.nullable(),
  contracts: z.array(contractSizeSchema),
  otherContracts: z
    .array(contractSizeSchema)
    .default([])
    .describe('The contracts that are not tuned'),
  tests: z.array(testGasSchema),
  breaches: z.array(breachSchema),
  builds: count.describe('The variants that were built, with the current setting and the winner'),
  trials: z.array(trialSchema).default([]).describe('The builds of the search, in order'),
  advice: z
    .array(adviceSchema)
    .describe('Edits to dependencies and generated files, which are never made'),
});
export type FunctionsReport = z.infer<typeof functionsSchema>;

export const exceedsGasGrowth = (
  before: number | null,
  after: number | null,
  percent: number | null,
): boolean => before !== null && percent !== null && 100 * (after ?? 0) > before * (100 + percent);
