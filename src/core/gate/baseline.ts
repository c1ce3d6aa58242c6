import { z } from 'zod';
import { nameOf } from '../classes.ts';
import { CASM_WRAPPER_BYTES } from '../limits.ts';
import { type ContractClass, contractSizeSchema, count, testGasSchema } from '../measurement.ts';
import { runnerSchema, versionsSchema } from '../report.ts';
import { strategySchema } from '../strategy.ts';
import { sortedBy } from '../text.ts';

export const BASELINE_FORMAT = 3;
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

/** Formats 1 and 2 have none of the optional fields. */
export const baselineTestSchema = testGasSchema.extend({
  l1Gas: count.optional(),
  l1DataGas: count.optional(),
  ignored: z.boolean().optional(),
});
export type BaselineTest = z.infer<typeof baselineTestSchema>;

/** By the names that a verdict gives them. Only those that both sides have are compared. */
const settingsSchema = z.record(z.string(), z.string()).default({});

export const baselineSchema = z.object({
  format: z.literal([1, 2, BASELINE_FORMAT]),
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
    contractSizeSchema.omit({ abiCharacters: true, testOnly: true, exempt: true }),
    (contract) => contract.path,
  ),
  tests: entries(baselineTestSchema, (test) => test.name),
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
  const contracts = baseline.contracts.map((size) => ({
    ...size,
    sierraBytes:
      size.sierraBytes + (classes.find((built) => nameOf(built) === size.path)?.abiSpaces ?? 0),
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

/** How the conditions differ. Those of tests count only if both sides ran some. */
export function differences(before: Baseline, after: Baseline): Difference[] {
  const read = before.tests.length > 0 && after.tests.length > 0 ? settings : buildSettings;
  const was = read(before);
  return Object.entries(read(after))
    .map(([setting, now]) => ({ setting, before: was[setting] ?? now, after: now }))
    .filter((difference) => difference.before !== difference.after);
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
  };
}
