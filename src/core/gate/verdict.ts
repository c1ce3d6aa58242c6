import { z } from 'zod';
import { functionRowSchema } from '../explain/rows.ts';
import { breachSchema } from '../limits.ts';
import { count, FIGURES, leftOutSchema } from '../measurement.ts';
import { runnerSchema } from '../report.ts';
import { strategySchema } from '../strategy.ts';
import { causeSchema } from './causes.ts';
import { baseSchema } from './revision.ts';

// The gate's result, as gate.json holds it. Fields that older releases did not write have a default.

export const GATE_FORMAT = 1;
export const L1_FIGURES = ['l1Gas', 'l1DataGas'] as const;

const entrySchema = z.object({
  kind: z.enum(['test', 'contract', 'entryPoint']),
  name: z.string().describe("For an entry point, its contract's path and then its own name"),
});
export type Entry = z.infer<typeof entrySchema>;

const changeSchema = entrySchema.extend({
  figure: z
    .enum(['gas', 'storageSlots', ...L1_FIGURES, ...FIGURES])
    .describe('The gas of an entry point is that of its call which changed most'),
  test: z.string().optional().describe('For an entry point, the test that makes that call'),
  comparedBy: z
    .enum(['place', 'mean', 'dearest'])
    .optional()
    .describe(
      "With the same call of the same test; with that test's mean; or, after an edit of the tests, dearest with dearest",
    ),
  decides: z
    .boolean()
    .default(true)
    .describe(
      'False for a figure that cannot fail, such as the gas of a test whose calls are judged',
    ),
  before: count,
  after: count,
  change: z.int(),
  percent: z.number().nullable().describe('Null for growth from zero'),
  fails: z.boolean(),
  causes: z
    .array(causeSchema)
    .optional()
    .describe('For gas, what the change was spent on, if that is known'),
});
export type Change = z.infer<typeof changeSchema>;

const unmeasuredSchema = entrySchema.extend({
  side: z.enum(['base', 'current']).describe('The side that has no gas for it'),
  reason: z.enum([...leftOutSchema.shape.kind.options, 'ignored', 'not run']),
  cause: z.string(),
});
/** A test or an entry point that exists on both sides, and has gas on only one. */
export type Unmeasured = z.infer<typeof unmeasuredSchema>;

const rulesSchema = z.object({
  tolerance: z
    .object({ gas: z.number(), size: z.number() })
    .describe('Percent of growth that passes'),
  strict: z.boolean(),
  l1Gas: z.boolean().describe('Whether L1 gas and L1 data gas can fail the gate'),
  accepted: z.array(z.string()).readonly().describe('The words of --accept'),
});
export type GateRules = z.infer<typeof rulesSchema>;

const comparisonSchema = rulesSchema.extend({
  compared: count.describe('How many tests and contracts were compared'),
  comparedTests: count.default(0).describe('How many of those are tests'),
  entryPoints: z
    .object({
      compared: count,
      named: z
        .array(z.string())
        .describe('The ones that --entry-points names, which have to be measured'),
    })
    .default({ compared: 0, named: [] }),
  changedClasses: z
    .array(z.string())
    .default([])
    .describe('The classes that differ. With a baseline before format 5, all of them'),
  runner: runnerSchema.nullable().describe('Whose gas was compared; null if none was'),
  differences: z
    .array(z.object({ setting: z.string(), before: z.string(), after: z.string() }))
    .describe('The settings and tools in which the two sides differ'),
  changes: z.array(changeSchema).describe('One for each changed figure, the largest first'),
  added: z.array(
    entrySchema.extend({ gas: count.optional().describe("An entry point's dearest call") }),
  ),
  removed: z.array(entrySchema),
  unmeasured: z.array(unmeasuredSchema),
});
export type Comparison = z.infer<typeof comparisonSchema>;

const gateBreachSchema = breachSchema.extend({
  before: count.optional().describe("The base's value, if the base breaks this limit too"),
  fails: z.boolean().default(true).describe('False if it has not grown, and --accept names it'),
});
export type GateBreach = z.infer<typeof gateBreachSchema>;

const gapSchema = z.object({
  goal: z.enum(['gas', 'lifetime']),
  current: strategySchema,
  best: strategySchema,
  percent: z.number(),
  allowed: z.number(),
  fails: z.boolean(),
});
export type Gap = z.infer<typeof gapSchema>;

const growthSchema = z.object({
  contract: z.string(),
  functions: z.array(
    functionRowSchema.pick({ name: true, owner: true, file: true, line: true }).extend({
      before: z.number().describe('CASM felts, with the core code that is inlined into it'),
      after: z.number(),
      copiesBefore: count,
      copiesAfter: count,
    }),
  ),
});
/** The functions by which a class has grown since a git revision. */
export type Growth = z.infer<typeof growthSchema>;

const findingsSchema = z.object({
  base: baseSchema.nullable().describe('Null if the gate compared with a baseline file'),
  sameInputs: z
    .boolean()
    .default(false)
    .describe('No input of a build or a test differs, so only the limits were checked'),
  breaches: z.array(gateBreachSchema),
  exempt: z.string().nullable().describe('The command that exempts the contracts over a limit'),
  refresh: z
    .string()
    .nullable()
    .optional()
    .describe('The command that refreshes stale class hashes'),
  leftOut: z.array(leftOutSchema),
  gap: gapSchema
    .extend({ apply: z.string().describe('The command that applies the best strategy') })
    .nullable()
    .describe('Null without --max-gap'),
  grown: z.array(growthSchema),
  warnings: z.array(z.string()),
});
export type Findings = z.infer<typeof findingsSchema>;

export const gateSchema = z
  .object({
    format: z.literal(GATE_FORMAT),
    passed: z.boolean(),
    ...comparisonSchema.shape,
    ...findingsSchema.shape,
    failing: z.array(entrySchema).describe('The added, removed and unmeasured entries that fail'),
    accept: z
      .string()
      .nullable()
      .describe('The command that accepts these figures, if any need it'),
    gasReport: z
      .string()
      .optional()
      .describe('The command that shows the lines of the first call that fails'),
  })
  .meta({ title: 'scarb-tune check' });
export type Gate = z.infer<typeof gateSchema>;
