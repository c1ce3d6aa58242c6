import { z } from 'zod';
import { strategySchema } from './strategy.ts';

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
  exempt: z.boolean().optional().describe('Freed from the limits by --exempt'),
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
});
/** A test whose gas counts for nothing. */
export type LeftOut = z.infer<typeof leftOutSchema>;

export const describeLeftOut = ({ name, kind, cause }: LeftOut): string =>
  `${name} ${kind === 'failing' ? 'fails' : 'has gas that is not repeatable'}: ${cause}`;

export const entryPointGasSchema = z.object({
  contract: z.string(),
  entryPoint: z.string(),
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
  repeatable: z.boolean().describe('False when the machine, not the project, may be at fault'),
  tests: z.array(z.string()).optional().describe('Those that failed'),
});
export type Failure = z.infer<typeof failureSchema>;

/** What was found for one variant, before limits and weights have a say. */
export const measurementSchema = z.object({
  strategy: strategySchema,
  contracts: z.array(contractSizeSchema),
  otherContracts: z.array(contractSizeSchema),
  tests: z.array(testGasSchema),
  entryPoints: z.array(entryPointGasSchema),
  /** Hashes of what was compiled. Where all three are equal, so are the figures. */
  tunedClasses: z.string().optional(),
  /** None if the build left the other contracts out. */
  otherClasses: z.string().optional(),
  /** None if the variant had no test build of its own. */
  testCode: z.string().optional(),
  /** Those that its contracts were built with. None for an ordinary build. */
  shortcuts: z.array(z.string()),
  inferred: z.boolean().optional(),
  failure: failureSchema.optional(),
});
export type Measurement = z.infer<typeof measurementSchema>;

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
  size: contractSizeSchema,
});
export type ContractClass = z.infer<typeof contractClassSchema>;

/** The result of one job. A failure is a value, since it ends a row and not the run. */
export type Outcome<T> = { ok: true; value: T } | { ok: false; failure: Failure };

export const succeeded = <T>(value: T): Outcome<T> => ({ ok: true, value });
