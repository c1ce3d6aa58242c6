import { z } from 'zod';
import { breachSchema } from '../limits.ts';
import { contractSizeSchema } from '../measurement.ts';
import { REPORT_FORMAT, versionsSchema } from '../report.ts';
import { strategySchema } from '../strategy.ts';
import { unitSchema } from './rows.ts';
import { largestPartSchema, splitSchema } from './split.ts';

export const SPLIT_PATCH = 'split.patch';

const builtLibrarySchema = z.object({
  size: contractSizeSchema.describe('As Scarb built it'),
  variable: z
    .string()
    .describe("The contract's storage variable and constructor argument for its class hash"),
  moves: splitSchema.shape.moves,
});
export type BuiltLibrary = z.infer<typeof builtLibrarySchema>;

const failedPlanSchema = z.object({
  moves: z.array(z.string()),
  problem: z.string(),
  log: z.string().nullable().describe('Of a build that failed, relative to the output folder'),
});
export type FailedPlan = z.infer<typeof failedPlanSchema>;

const tooLargeSchema = z.object({
  before: contractSizeSchema,
  breach: breachSchema.describe('The limit that it breaks most'),
  failedPlans: z.array(failedPlanSchema).describe('Plans that did not build or did not fit'),
});

const splitContractSchema = z.object({
  status: z.literal('split'),
  ...tooLargeSchema.shape,
  after: contractSizeSchema,
  libraries: z.array(builtLibrarySchema),
  addsConstructor: z.boolean().describe('The contract had no constructor, so the patch adds one'),
});
export type SplitContract = z.infer<typeof splitContractSchema>;

const obstacleSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('contract'), reason: z.string() }),
  z
    .object({
      kind: z.literal('moves'),
      moves: z.array(z.object({ name: z.string(), reason: z.string() })),
      oversizedEntryPoints: z
        .array(z.string())
        .describe('Each runs more code than one class can hold'),
    })
    .describe('--explain has a plan, but these moves of it cannot be written'),
  z.object({
    kind: z.literal('noPlan'),
    largestPart: largestPartSchema.optional(),
    unit: unitSchema,
  }),
  z.object({ kind: z.enum(['plansFailed', 'budget']) }),
]);
export type Obstacle = z.infer<typeof obstacleSchema>;

const unsplitContractSchema = z.object({
  status: z.literal('failed'),
  ...tooLargeSchema.shape,
  obstacle: obstacleSchema.describe('Why no further plan was built'),
});
export type UnsplitContract = z.infer<typeof unsplitContractSchema>;

/** What `--split` reports. */
export const splitReportSchema = z
  .object({
    format: z.literal(REPORT_FORMAT),
    project: z.string(),
    toolchain: versionsSchema,
    profile: z.string(),
    strategy: strategySchema,
    arguments: z
      .array(z.string())
      .describe('The arguments that select the same contracts in another run'),
    contracts: z
      .array(z.discriminatedUnion('status', [splitContractSchema, unsplitContractSchema]))
      .describe('Each selected contract that breaks a limit'),
    patch: z
      .object({ path: z.string(), folder: z.string().describe('Where its paths start') })
      .nullable()
      .describe('Null unless every one of those contracts was split'),
  })
  .meta({ title: 'scarb-tune split' });
export type SplitReport = z.infer<typeof splitReportSchema>;

export const hasFailed = ({ contracts }: Pick<SplitReport, 'contracts'>): boolean =>
  contracts.some(({ status }) => status === 'failed');
