import { z } from 'zod';
import { callsSchema, entryPointPath } from '../calls/calls.ts';
import { nameOf } from '../classes.ts';
import { CASM_WRAPPER_BYTES } from '../limits.ts';
import { among } from '../lists.ts';
import { type ContractClass, contractSizeSchema, count, testGasSchema } from '../measurement.ts';
import { runnerSchema, versionsSchema } from '../report.ts';
import { strategySchema } from '../strategy.ts';
import { sortedBy } from '../text.ts';
import { spentSchema } from './causes.ts';

export const BASELINE_FORMAT = 5;
export const BASELINE_FILE = 'scarb-tune.baseline.json';

/** A merge can leave one entry in twice, and then neither can be trusted. */
const entries = <T>(entry: z.ZodType<T>, key: (item: T) => string) =>
  z.array(entry).superRefine((items, context) => {
    const seen = new Set<string>();
    for (const name of items.map(key)) {
      if (seen.has(name)) context.addIssue({ code: 'custom', message: `${name} is listed twice` });
      seen.add(name);
    }
  });

/** Formats 1 and 2 have none of the optional fields, and format 3 has no `spent`. */
export const baselineTestSchema = testGasSchema.extend({
  l1Gas: count.optional(),
  l1DataGas: count.optional(),
  ignored: z.boolean().optional(),
  spent: spentSchema.optional(),
  /** From format 5: the test can call contracts, and snforge does not show those calls, as in a fuzz test. */
  hidesCalls: z.literal(true).optional(),
});
export type BaselineTest = z.infer<typeof baselineTestSchema>;

/** The calls that one test makes to one entry point. */
const baselineCallsSchema = callsSchema
  .pick({ contract: true, entryPoint: true, mean: true })
  .extend({ calls: z.int().positive(), test: z.string() });
export type BaselineCalls = z.infer<typeof baselineCallsSchema>;

/** One test's calls, in the order in which they started. A suite can make very many, so each is short. */
const tracedTestSchema = z.object({
  test: z.string(),
  calls: z.array(
    z.tuple([
      z.string().describe("The entry point's path"),
      count.max(1000).describe('How many calls it is nested in'),
      count.describe('Its L2 gas'),
      z.boolean().describe('False if it reverted'),
    ]),
  ),
});

export type TracedTest = z.infer<typeof tracedTestSchema>;

/** Settings by the names that a verdict gives them. A setting is compared only if both sides have it. */
const settingsSchema = z.record(z.string(), z.string()).default({});

export const baselineSchema = z.object({
  format: z.literal([1, 2, 3, 4, BASELINE_FORMAT]),
  toolchain: versionsSchema,
  runner: runnerSchema.default('snforge'),
  profile: z.string(),
  features: z.array(z.string()),
  seed: z.union([z.string().regex(/^\d+$/), z.int().nonnegative().transform(String)]),
  trackedResource: z.string(),
  strategy: strategySchema,
  buildSettings: settingsSchema,
  testSettings: settingsSchema,
  contracts: entries(
    contractSizeSchema.omit({ abiCharacters: true, testOnly: true, exempt: true }).extend({
      hash: z
        .string()
        .optional()
        .describe('From format 5. Equal for equal classes; not the class hash'),
    }),
    (contract) => contract.path,
  ),
  tests: entries(baselineTestSchema, (test) => test.name),
  /** Missing before format 4, and if snforge could not give them. */
  entryPoints: entries(
    baselineCallsSchema,
    (row) => `${entryPointPath(row)} of ${row.test}`,
  ).optional(),
  /** Missing before format 5, and if snforge could not trace calls. */
  traces: entries(tracedTestSchema, ({ test }) => `the trace of ${test}`).optional(),
});
export type Baseline = z.infer<typeof baselineSchema>;

/**
 * Format 1 counts neither the spaces of an ABI nor the wrapper of a compiled class. Those of
 * today's classes are added to its bytes, so that they differ from today's only as the classes do.
 */
export function withCurrentByteCount(
  baseline: Baseline,
  classes: readonly ContractClass[],
): Baseline {
  if (baseline.format > 1) return baseline;
  const abiSpaces = new Map(classes.map((built) => [nameOf(built), built.abiSpaces]));
  const contracts = baseline.contracts.map((size) => ({
    ...size,
    sierraBytes: size.sierraBytes + (abiSpaces.get(size.path) ?? 0),
    casmBytes: size.casmBytes + CASM_WRAPPER_BYTES,
  }));
  return { ...baseline, format: BASELINE_FORMAT, contracts };
}

export interface Difference {
  setting: string;
  before: string;
  after: string;
}

const buildSettings = (baseline: Baseline): Record<string, string> => ({
  Scarb: baseline.toolchain.scarb,
  Cairo: baseline.toolchain.cairo,
  profile: baseline.profile,
  features: baseline.features.join(' ') || 'default',
  'inlining-strategy': String(baseline.strategy),
  ...baseline.buildSettings,
});

const settings = (baseline: Baseline): Record<string, string> => ({
  ...buildSettings(baseline),
  'test runner': baseline.runner,
  snforge: baseline.toolchain.snforge ?? 'none',
  'fuzzer seed': baseline.seed,
  'tracked resource': baseline.trackedResource,
  ...baseline.testSettings,
});

/** The settings in which two sides differ. Test settings count only if both sides ran tests. */
export function differences(before: Baseline, after: Baseline): Difference[] {
  const read = before.tests.length > 0 && after.tests.length > 0 ? settings : buildSettings;
  const was = read(before);
  return Object.entries(read(after))
    .map(([setting, now]) => ({ setting, before: was[setting] ?? now, after: now }))
    .filter((difference) => difference.before !== difference.after);
}

export const sortCalls = (rows: readonly BaselineCalls[]): BaselineCalls[] =>
  sortedBy(rows, ({ contract, entryPoint, test }) => `${contract} ${entryPoint} ${test}`);

/** The baseline with only some of its tests, and only their calls. */
export function withTests(baseline: Baseline, tests: BaselineTest[]): Baseline {
  const isKept = among(tests.map(({ name }) => name));
  return {
    ...baseline,
    tests,
    entryPoints: baseline.entryPoints?.filter(({ test }) => isKept(test)),
    traces: baseline.traces?.filter(({ test }) => isKept(test)),
  };
}

/** The new baseline, with those tests of the old one that this run did not select. */
export function keepUnselected(
  old: Baseline,
  measured: Baseline,
  selected: (test: BaselineTest) => boolean,
): Baseline {
  const comparable = measured.tests.length === 0 || measured.runner === old.runner;
  const kept = old.tests.filter((test) => comparable && !selected(test));
  if (kept.length === 0) return measured;
  const { entryPoints: keptCalls, traces: keptTraces } = withTests(old, kept);
  // A test with no trace would pass for one that calls nothing, so either all tests have theirs or none has.
  const newTraces = measured.tests.length > 0 ? measured.traces : [];
  const { toolchain, runner, seed, trackedResource, testSettings } =
    measured.tests.length > 0 ? measured : old;
  return {
    ...measured,
    toolchain: { ...measured.toolchain, snforge: toolchain.snforge },
    runner,
    seed,
    trackedResource,
    testSettings,
    tests: sortedBy([...kept, ...measured.tests], ({ name }) => name),
    entryPoints:
      (keptCalls ?? measured.entryPoints) &&
      sortCalls([...(keptCalls ?? []), ...(measured.entryPoints ?? [])]),
    traces: keptTraces && newTraces && sortedBy([...keptTraces, ...newTraces], ({ test }) => test),
  };
}
