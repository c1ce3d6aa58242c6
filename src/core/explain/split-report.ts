import { z } from 'zod';
import { breachSchema } from '../limits.ts';
import { contractSizeSchema, count } from '../measurement.ts';
import { REPORT_FORMAT, versionsSchema } from '../report.ts';
import { strategySchema } from '../strategy.ts';
import { unitSchema } from './rows.ts';
import { largestPartSchema, splitSchema } from './split.ts';

export const SPLIT_PATCH = 'split.patch';

const hashSchema = z.object({
  constant: z.string().describe("The contract's constant for the library's class hash"),
  classHash: z.string(),
});

const splitLibrarySchema = hashSchema.extend({
  size: contractSizeSchema.describe('As Scarb built it'),
  moves: splitSchema.shape.moves,
});
export type SplitLibrary = z.infer<typeof splitLibrarySchema>;

const gas = count.nullable().describe('The mean L2 gas. Null if no test completes a call');
const splitCallSchema = z.object({
  entryPoint: z.string(),
  moved: z.boolean(),
  called: z.boolean().describe('Some test calls it, though the call may revert'),
  before: gas,
  after: gas,
});
export type SplitCall = z.infer<typeof splitCallSchema>;

const failedPlanSchema = z.object({
  moves: z.array(z.string()),
  problem: z.string(),
  log: z.string().nullable().describe('Of a build that failed, relative to the output folder'),
});
export type FailedPlan = z.infer<typeof failedPlanSchema>;

const tooLargeSchema = z.object({
  before: contractSizeSchema,
  breach: breachSchema.describe('The limit that it breaks most'),
  failedPlans: z
    .array(failedPlanSchema)
    .describe('Plans that did not build, fit or pass the tests'),
});

const splitContractSchema = z.object({
  status: z.literal('split'),
  ...tooLargeSchema.shape,
  after: contractSizeSchema,
  libraries: z.array(splitLibrarySchema),
  calls: z
    .array(splitCallSchema)
    .nullable()
    .describe(
      'Each moved entry point, and each other whose gas changes. Null if no call can be measured',
    ),
});
export type SplitContract = z.infer<typeof splitContractSchema>;

const obstacleSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('contract'), reason: z.string() }),
  z
    .object({ kind: z.literal('untested'), reason: z.string() })
    .describe('No test could prove a plan'),
  z
    .object({
      kind: z.literal('entryPoints'),
      staying: z.array(z.object({ name: z.string(), reason: z.string() })),
    })
    .describe('No set of entry points would do. `staying` has the largest that cannot move'),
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
    refreshed: z
      .array(hashSchema.extend({ library: z.string() }))
      .describe('The stale hashes of an earlier split, with their new values'),
    provedBy: count.nullable().describe('How many tests pass on the split. Null if none was run'),
    warnings: z.array(z.string()),
    patch: z
      .object({
        path: z.string(),
        folder: z.string().describe('Where its paths start'),
        files: z.array(z.string()),
      })
      .nullable()
      .describe('Null unless every one of those contracts was split'),
  })
  .meta({ title: 'scarb-tune split' });
export type SplitReport = z.infer<typeof splitReportSchema>;

export const hasFailed = ({ contracts }: Pick<SplitReport, 'contracts'>): boolean =>
  contracts.some(({ status }) => status === 'failed');
