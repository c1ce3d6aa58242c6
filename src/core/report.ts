import { z } from 'zod';
import { functionsSchema } from './attribute-search/report.ts';
import { weightedEntryPointSchema } from './calls/call-gas.ts';
import { dearerCallSchema } from './calls/dearer-call.ts';
import { shippedSchema } from './calls/shipped.ts';
import { tooLargeSchema } from './explain/too-large.ts';
import { breachSchema, limitsSchema } from './limits.ts';
import {
  contractSizeSchema,
  count,
  entryPointGasSchema,
  failureSchema,
  leftOutSchema,
  testGasSchema,
} from './measurement.ts';
import { strategySchema } from './strategy.ts';
import { basisSchema } from './sweep/basis.ts';

export const REPORT_FORMAT = 1;

/** What a sweep saves in its output folder. The mark tells later runs that these are no inputs. */
export const OUTPUT_FILES = {
  mark: '.scarb-tune',
  json: 'report.json',
  markdown: 'report.md',
  chart: 'chart.png',
  patch: 'attributes.patch',
  gateJson: 'gate.json',
  gateMarkdown: 'gate.md',
  logs: 'logs',
} as const;

export const versionsSchema = z.object({
  scarb: z.string(),
  cairo: z.string(),
  snforge: z.string().nullable().describe('Null when it was not run'),
});
export type Versions = z.infer<typeof versionsSchema>;

export const runnerSchema = z.enum(['snforge', 'cairo-test']);
export type Runner = z.infer<typeof runnerSchema>;

const rowSchema = z.object({
  strategy: strategySchema,
  status: z
    .enum(['ok', 'over-limit', 'larger', ...failureSchema.shape.status.options])
    .describe('Only ok can win. larger is a high threshold whose classes grow, so it got no tests'),
  inferred: z.boolean().default(false).describe('Not built: it lies between two equal builds'),
  gas: count.nullable().describe("Weighted sum of the tests' L2 gas; null when not measured"),
  callGas: count
    .nullable()
    .default(null)
    .describe("Weighted sum of the mean gas of the report's `entryPoints`; null when not measured"),
  bytecodeL2Gas: count.nullable().describe('(Sierra + CASM felts) x 40,960 over `contracts`'),
  contracts: z.array(contractSizeSchema).describe('The tuned contracts'),
  otherContracts: z
    .array(contractSizeSchema)
    .default([])
    .describe('The contracts that were built but are not tuned'),
  tests: z.array(testGasSchema),
  entryPoints: z
    .array(entryPointGasSchema)
    .default([])
    .describe('Every call, with constructors and calls that revert'),
  shipped: shippedSchema
    .optional()
    .describe('For the current setting and each winner: with every class at this strategy'),
  breaches: z.array(breachSchema).default([]),
  dearerCall: dearerCallSchema
    .optional()
    .describe(
      'A call that grows by over 0.1%, so that the row cannot win on gas. Not under --entry-points',
    ),
  failure: failureSchema
    .pick({ stage: true, cause: true, log: true })
    .extend({
      unfinished: z
        .literal(true)
        .optional()
        .describe('No fault of the project, so the sweep has no winner'),
    })
    .optional(),
});
export type Row = z.infer<typeof rowSchema>;

const breakEvenSchema = z.object({
  strategy: strategySchema,
  fromCalls: z.number().nonnegative(),
  toCalls: z.number().nonnegative().nullable().describe('Null for the last range'),
});
export type BreakEven = z.infer<typeof breakEvenSchema>;

const shardSchema = z.object({ index: z.int().positive(), total: z.int().positive() });
export type Shard = z.infer<typeof shardSchema>;

const figuresSchema = rowSchema.pick({
  otherContracts: true,
  strategy: true,
  gas: true,
  callGas: true,
  shipped: true,
  bytecodeL2Gas: true,
  contracts: true,
  tests: true,
});

const appliedSchema = z.object({ before: figuresSchema, after: figuresSchema });
export type Applied = z.infer<typeof appliedSchema>;

const winner = strategySchema.nullable();

export const reportSchema = z
  .object({
    format: z.literal(REPORT_FORMAT),
    project: z.string().default(''),
    toolchain: versionsSchema,
    runner: runnerSchema
      .default('snforge')
      .describe('The gas of cairo-test is an estimate, not L2 gas'),
    profile: z.string(),
    profileReason: z.string().optional().describe('Why this profile was measured'),
    features: z.array(z.string()).default([]),
    seed: z.string().default('').describe('The fuzzer seed, in decimal'),
    sources: z.string().default('').describe('A hash of the Cairo sources and the lock file'),
    scope: z.enum(['contracts', 'project']).default('contracts'),
    search: z.enum(['grid', 'refine', 'exhaustive']).default('grid'),
    asked: z.array(strategySchema).default([]).describe('The strategies that were asked for'),
    highThresholds: z.boolean().default(false).describe('Thresholds above `asked` were tried too'),
    shard: shardSchema.nullable().default(null),
    limits: limitsSchema,
    headroom: z.number().min(0).lt(100).default(0),
    exempt: z.array(z.string()).default([]).describe('Contracts that no limit applies to'),
    breaches: z
      .array(breachSchema)
      .optional()
      .describe(
        "The libfuncs of today's classes that are not allowed. The rows do not repeat them",
      ),
    leftOut: z.array(leftOutSchema).default([]).describe('Tests whose gas is not counted'),
    untraced: z
      .array(z.string())
      .optional()
      .describe('Tests whose calls are not counted, because snforge cannot trace them'),
    weights: z.array(z.object({ test: z.string(), weight: z.number().nonnegative() })).default([]),
    basis: basisSchema.default('tests').describe('Whether `gas` or `callGas` is ranked'),
    entryPoints: z
      .array(weightedEntryPointSchema)
      .default([])
      .describe('The entry points that make up `callGas`'),
    calls: count.nullable().default(null),
    arguments: z.array(z.string()).default([]).describe('The arguments that repeat this sweep'),
    current: strategySchema,
    results: z.array(rowSchema).min(1),
    best: z
      .object({ gas: winner, size: winner, lifetime: winner.optional() })
      .describe(
        'Null when nothing fits, when a row is unfinished or the figure was not measured, and in a shard',
      ),
    front: z
      .array(strategySchema)
      .default([])
      .describe('No other strategy is better on both gas and size'),
    breakEven: z.array(breakEvenSchema).default([]).describe('The cheapest, by number of calls'),
    warnings: z.array(z.string()).default([]),
    overweight: tooLargeSchema.optional().describe('Where the felts are, when nothing fits'),
    functions: functionsSchema.optional().describe('What --functions found'),
    applied: appliedSchema.optional().describe('Ordinary builds and test runs around an apply'),
  })
  .meta({ title: 'scarb-tune report' });
export type Report = z.infer<typeof reportSchema>;

export type Goal = keyof Report['best'];
export type Verdict = Pick<Report, 'best' | 'front' | 'breakEven'>;

export const rowOf = (
  { results }: Pick<Report, 'results'>,
  strategy: Row['strategy'] | null | undefined,
): Row | undefined => results.find((row) => row.strategy === strategy);

export const allContracts = (row: Pick<Row, 'contracts' | 'otherContracts'>): Row['contracts'] => [
  ...row.contracts,
  ...row.otherContracts,
];

/** The arguments that repeat a sweep. A report with no `profileReason` is from when `dev` needed no flag. */
export function sweepArguments({ arguments: given, profile, profileReason }: Report): string[] {
  const namesProfile = given.includes('--dev') || given.includes('--profile');
  return profile === 'dev' && profileReason === undefined && !namesProfile
    ? ['--dev', ...given]
    : given;
}

/** The row that others are compared with: the current setting's, or if that failed, the first that did not. */
export const referenceOf = (report: Report): Row | undefined =>
  [rowOf(report, report.current), ...report.results].find((row) => row && !row.failure);
