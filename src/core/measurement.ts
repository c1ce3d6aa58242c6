import { z } from 'zod';
import { strategySchema } from './strategy.ts';

export const count = z.int().nonnegative();

export const FIGURES = ['sierraFelts', 'casmFelts', 'sierraBytes', 'casmBytes'] as const;
export type Figure = (typeof FIGURES)[number];

export const contractSizeSchema = z.object({
  path: z.string().describe('Module path'),
  sierraFelts: count,
  casmFelts: count,
  sierraBytes: count,
  casmBytes: count,
  abiCharacters: count.optional(),
  testOnly: z.boolean().optional().describe('Never deployed, so exempt from the limits'),
});
export type ContractSize = z.infer<typeof contractSizeSchema>;

export const testGasSchema = z.object({
  name: z.string(),
  gas: count.describe('L2 gas; for a fuzz test, the mean'),
});
export type TestGas = z.infer<typeof testGasSchema>;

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
});
export type Failure = z.infer<typeof failureSchema>;

/** What was found at one strategy, before limits and weights have a say. */
export const measurementSchema = z.object({
  strategy: strategySchema,
  contracts: z.array(contractSizeSchema),
  otherContracts: z.array(contractSizeSchema),
  tests: z.array(testGasSchema),
  entryPoints: z.array(entryPointGasSchema),
  /** A hash of what was compiled for `contracts` and `tests`. Equal hashes mean equal figures. */
  output: z.string().optional(),
  /** The same for `otherContracts`. None if the build left them out. */
  otherOutput: z.string().optional(),
  inferred: z.boolean().optional(),
  failure: failureSchema.optional(),
});
export type Measurement = z.infer<typeof measurementSchema>;

/** The result of one job. A failure is a value, since it ends a row and not the run. */
export type Outcome<T> = { ok: true; value: T } | { ok: false; failure: Failure };

export const succeeded = <T>(value: T): Outcome<T> => ({ ok: true, value });
