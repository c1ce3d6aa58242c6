import { z } from 'zod';
import { breachSchema } from '../limits.ts';
import { REPORT_FORMAT, versionsSchema } from '../report.ts';
import { strategySchema } from '../strategy.ts';
import { classDifferenceSchema } from './differences.ts';
import { classExplanationSchema } from './explanation.ts';

/** What `--explain` reports, and saves as explain.json. */
export const explainedSchema = z
  .object({
    format: z.literal(REPORT_FORMAT),
    project: z.string(),
    toolchain: versionsSchema,
    profile: z.string(),
    arguments: z
      .array(z.string())
      .describe('The arguments that select the same contracts in another run'),
    strategy: strategySchema,
    contracts: z.array(classExplanationSchema),
    hasTests: z.boolean().optional().describe('Without tests, --split needs --size-only'),
    breaches: z.array(breachSchema),
    difference: z
      .object({ from: strategySchema, contracts: z.array(classDifferenceSchema) })
      .optional()
      .describe('From another strategy to `strategy`, when two were asked for'),
  })
  .meta({ title: 'scarb-tune explanation' });
export type Explained = z.infer<typeof explainedSchema>;
