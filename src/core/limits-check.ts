import { z } from 'zod';
import { breachSchema, declareGas, type Limits, limitsSchema, nearestLimitOf } from './limits.ts';
import { type ContractSize, contractSizeSchema, count } from './measurement.ts';
import { versionsSchema } from './report.ts';
import { strategySchema } from './strategy.ts';
import { compareText } from './text.ts';

const checkedClassSchema = contractSizeSchema.omit({ testOnly: true }).extend({
  exempt: z.boolean().describe('Named in --exempt, so it cannot fail the check'),
  declareL2Gas: count.describe('For its Sierra felts, its CASM felts and its ABI'),
  nearestLimit: breachSchema
    .pick({ figure: true, value: true })
    .extend({
      limit: count.describe('The whole limit, without headroom'),
      share: z.number().nonnegative().describe('value / limit, so 1 is exactly at the limit'),
    })
    .nullable()
    .describe('Null if every limit is lifted'),
});
export type CheckedClass = z.infer<typeof checkedClassSchema>;

/** What `check --limits` reports. */
export const limitsCheckSchema = z
  .object({
    format: z.literal(1),
    passed: z.boolean().describe('False if a class breaks a limit or the headroom'),
    project: z.string(),
    toolchain: versionsSchema,
    profile: z.string(),
    features: z.array(z.string()),
    strategy: strategySchema.describe("The project's current inlining-strategy"),
    limits: limitsSchema,
    headroom: z.number().describe('Percent'),
    contracts: z.array(checkedClassSchema).describe('Each deployable class, the fullest first'),
    breaches: z.array(breachSchema).describe('The worst first'),
    explain: z
      .string()
      .nullable()
      .describe('The command that explains the classes that are too large'),
    exempt: z.string().nullable().describe('The command that frees them from the limits'),
    refresh: z
      .string()
      .nullable()
      .default(null)
      .describe('The command that refreshes stale class hashes'),
    warnings: z.array(z.string()),
  })
  .meta({ title: 'scarb-tune check --limits' });
export type LimitsCheck = z.infer<typeof limitsCheckSchema>;

function checkedClass(size: ContractSize, limits: Limits): CheckedClass {
  // An exempt class cannot fail, but its share is still worth knowing.
  const nearest = nearestLimitOf([{ ...size, exempt: false }], limits, 0);
  return {
    ...size,
    exempt: size.exempt ?? false,
    declareL2Gas: declareGas([size]),
    nearestLimit: nearest
      ? {
          figure: nearest.figure,
          value: nearest.value,
          limit: nearest.limit,
          share: nearest.value / nearest.limit,
        }
      : null,
  };
}

const fullestFirst = (a: CheckedClass, b: CheckedClass): number =>
  (b.nearestLimit?.share ?? 0) - (a.nearestLimit?.share ?? 0) ||
  b.declareL2Gas - a.declareL2Gas ||
  compareText(a.path, b.path);

export const checkedClasses = (sizes: readonly ContractSize[], limits: Limits): CheckedClass[] =>
  sizes.map((size) => checkedClass(size, limits)).sort(fullestFirst);
