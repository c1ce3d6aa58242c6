import { z } from 'zod';
import { callSchema } from '../calls/calls.ts';
import { count } from '../measurement.ts';
import { versionsSchema } from '../report.ts';
import { strategySchema } from '../strategy.ts';

// The result of `scarb-tune gas-report`, as gas-report.json holds it.

export const GAS_REPORT_FORMAT = 1;

const partsSchema = z.object({
  code: count.describe("The contract's own Cairo code, with its builtins"),
  storageReads: count,
  storageWrites: count,
  calls: count.describe('Calls, library calls and deployments, with all that the callees use'),
  events: count,
  other: count.describe('Other syscalls, and all whose price is not known'),
});
export type GasParts = z.infer<typeof partsSchema>;

const syscallsSchema = z.record(z.string(), count).describe('How often each syscall was made');

const sourceLineSchema = z.object({
  file: z.string().describe("From the workspace root, or from a dependency's own root"),
  line: z.int().positive(),
  function: z.string().nullable().describe('Null for a line outside any function'),
  package: z.string(),
  owner: z.enum(['workspace', 'dependency']),
  text: z.string(),
});
export type SourceLine = z.infer<typeof sourceLineSchema>;

const lineGasSchema = sourceLineSchema.extend({
  gas: count.describe('With the core-library and generated code that the line runs'),
  steps: count,
  syscalls: syscallsSchema,
  callees: z.record(z.string(), count).describe('How often it called each entry point'),
});
export type LineGas = z.infer<typeof lineGasSchema>;

const adviceSchema = z.object({
  kind: z.enum(['structRead', 'structWrite', 'executionInfo']),
  places: z.array(sourceLineSchema.pick({ file: true, line: true })),
  struct: z.string().nullable(),
  syscalls: count.describe('How many syscalls these lines make for it'),
  fewest: count.describe('How many would be left at best'),
  gas: count.nullable().describe('The price of the rest. Null if prices are not known'),
});
export type GasAdvice = z.infer<typeof adviceSchema>;

const sampleSchema = z.object({
  test: z.string(),
  gas: count.describe("snforge's figure for this call"),
  parts: partsSchema.nullable().describe('These add up to `gas`. Null if the call was not traced'),
  pricesKnown: z.boolean().describe('If false, the gas of syscalls and events is in `other`'),
  syscalls: syscallsSchema.describe('How often it made each syscall. Keccak counts its rounds'),
  lines: z.array(lineGasSchema).describe('The dearest first'),
  whyNoLines: z.string().nullable(),
  advice: z.array(adviceSchema).describe('The most gas at stake first'),
});
export type Sample = z.infer<typeof sampleSchema>;

const entryPointSchema = callSchema.pick({ contract: true, entryPoint: true, kind: true }).extend({
  named: z.boolean().describe('--entry-points names it'),
  calls: count.describe('Its completed calls in the selected tests, nested ones too'),
  min: count,
  mean: count,
  max: count,
  sample: sampleSchema.describe('One typical call: that with the median gas'),
});
export type EntryPointReport = z.infer<typeof entryPointSchema>;

export const gasReportSchema = z
  .object({
    format: z.literal(GAS_REPORT_FORMAT),
    project: z.string(),
    toolchain: versionsSchema,
    profile: z.string(),
    strategy: strategySchema,
    tests: count.describe('How many tests make the calls'),
    entryPoints: z.array(entryPointSchema).describe('The dearest first. All gas is L2 gas'),
    warnings: z.array(z.string()),
  })
  .meta({ title: 'scarb-tune gas-report' });
export type GasReport = z.infer<typeof gasReportSchema>;
