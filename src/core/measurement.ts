import { z } from 'zod';
import { callSchema } from './calls/calls.ts';
import { type Variant, variantSchema } from './variant.ts';

export const count = z.int().nonnegative();

export const FIGURES = ['sierraFelts', 'casmFelts', 'sierraBytes', 'casmBytes'] as const;
export type Figure = (typeof FIGURES)[number];

export const contractSizeSchema = z.object({
  path: z.string().describe('Module path; with @ and its target for a second class of that path'),
  sierraFelts: count,
  casmFelts: count,
  sierraBytes: count,
  casmBytes: count,
  abiCharacters: count.optional(),
  testOnly: z.boolean().optional().describe('Never deployed, so exempt from the limits'),
  exempt: z.boolean().optional().describe('Named in --exempt, so no limit applies'),
});
export type ContractSize = z.infer<typeof contractSizeSchema>;

export const testGasSchema = z.object({
  name: z.string(),
  gas: count.describe('L2 gas, or the estimate of cairo-test; for a fuzz test, the mean'),
});
export type TestGas = z.infer<typeof testGasSchema>;

export const leftOutSchema = z.object({
  name: z.string(),
  kind: z.enum(['failing', 'unrepeatable']),
  cause: z.string(),
  places: z
    .array(z.string())
    .optional()
    .describe('Where the sources draw such a value, as file:line'),
});
/** A test whose gas counts for nothing. */
export type LeftOut = z.infer<typeof leftOutSchema>;

const whatItDoes = ({ kind, cause }: LeftOut): string =>
  `${kind === 'failing' ? 'fails' : 'has gas that is not repeatable'}: ${cause}`;

export const describeLeftOut = (test: LeftOut): string => `${test.name} ${whatItDoes(test)}`;
export const whyLeftOut = (test: LeftOut): string => `it ${whatItDoes(test)}`;

export const entryPointGasSchema = z.object({
  contract: z.string(),
  entryPoint: z.string(),
  test: z
    .string()
    .optional()
    .describe(
      'Set where contracts share this name: snforge does not say which was called, so each test has a row',
    ),
  calls: count,
  min: count,
  max: count,
  mean: count,
});
export type EntryPointGas = z.infer<typeof entryPointGasSchema>;

const stageSchema = z.enum(['sierra', 'casm', 'test-build', 'tests']);
export type Stage = z.infer<typeof stageSchema>;

export const failureSchema = z.object({
  status: z.enum(['build-failed', 'tests-failed', 'timed-out']),
  stage: stageSchema,
  cause: z.string(),
  log: z.string().describe('The log file, relative to the output folder'),
  output: z.string().describe('An excerpt of what the tool printed'),
  /** Whose fault it is. Only a failure of the project is evidence about the project. */
  blame: z.enum(['project', 'machine', 'unknown']),
  /** The same input is sure to fail again, so the failure may be cached. */
  repeatable: z.boolean(),
  tests: z.array(z.string()).optional().describe('The tests that failed'),
});
export type Failure = z.infer<typeof failureSchema>;

/** One class of a deployable build. `size.path` is the name that it has in reports. */
export const contractClassSchema = z.object({
  member: z.string(),
  target: z.string(),
  path: z.string(),
  /** The names of its two files. */
  sierra: z.string(),
  casm: z.string(),
  hash: z.string(),
  abiSpaces: count,
  isAccount: z.boolean(),
  /** A libfunc that Scarb warned about, because it is not on the allowed list. */
  unlistedLibfunc: z.string().optional(),
  size: contractSizeSchema,
});
export type ContractClass = z.infer<typeof contractClassSchema>;

/** What a test run gives. */
export const gasSchema = z.object({
  tests: z.array(testGasSchema),
  /** Every call, as `--gas-report` counts them. */
  entryPoints: z.array(entryPointGasSchema),
  /** Each test's calls, in the order in which they started. */
  calls: z.array(callSchema),
});
export type Gas = z.infer<typeof gasSchema>;

/** What the tools found for one variant. Limits and weights turn it into a row only afterwards. */
export const measurementSchema = gasSchema.extend({
  variant: variantSchema,
  classes: z.array(contractClassSchema).readonly(),
  /** The tuned contracts that only the test build has. */
  testOnly: z.array(contractSizeSchema),
  /** A hash of the variant's own test build, if it had one. */
  testCode: z.string().optional(),
  /** The shortcuts that its contracts were built with. */
  shortcuts: z.array(z.string()).readonly(),
  /** How long its slowest build took. */
  seconds: z.number(),
  failure: failureSchema.optional(),
});
export interface Measurement extends z.infer<typeof measurementSchema> {
  /** For a confirmed variant: the calls with every class at the variant, or why the tests fail there. */
  readonly shipped?: Outcome<Gas['calls']>;
  readonly cached?: boolean;
  /** For a high threshold: why it was not measured whole. That is our own choice, and no fault. */
  readonly dropped?: 'larger' | 'slow';
  /** The variant was not built: it lies between two equal builds. */
  readonly inferred?: boolean;
}

/** A measurement with no figures. */
export const unmeasured = (variant: Variant): Measurement => ({
  variant,
  classes: [],
  testOnly: [],
  tests: [],
  entryPoints: [],
  calls: [],
  shortcuts: [],
  seconds: 0,
});

/** The result of one job. A failure is a value, since it ends a row and not the run. */
export type Outcome<T> = { ok: true; value: T } | { ok: false; failure: Failure };

export const succeeded = <T>(value: T): Outcome<T> => ({ ok: true, value });

/** Waits for all jobs, and gives their values or else the first failure in the list. */
export async function allSucceeded<T>(jobs: readonly Promise<Outcome<T>>[]): Promise<Outcome<T[]>> {
  const values: T[] = [];
  for (const outcome of await Promise.all(jobs)) {
    if (!outcome.ok) return outcome;
    values.push(outcome.value);
  }
  return succeeded(values);
}
