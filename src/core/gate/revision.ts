import { z } from 'zod';

const revisionSchema = z.object({
  flag: z
    .enum(['against', 'since'])
    .describe(
      'With against, the base is the revision itself; with since, its merge base with HEAD',
    ),
  ref: z.string(),
});
export type Revision = z.infer<typeof revisionSchema>;

const baseCommitSchema = revisionSchema.extend({
  commit: z.string(),
  subject: z.string(),
  missingCommits: z
    .int()
    .nullable()
    .describe('How many of its commits HEAD lacks; null where a shallow clone hides that'),
});
export type BaseCommit = z.infer<typeof baseCommitSchema>;

/** The commit that the gate compared with, and what a reader of the verdict has to know about it. */
export const baseSchema = baseCommitSchema.extend({
  since: z.string().nullable().describe('The same command with --since, if HEAD may be behind'),
  missingTools: z
    .array(z.string())
    .describe(
      'Pinned tools that could not be used, which fail the gate if a class has changed, or under --strict',
    ),
  notes: z.array(z.string()),
  workspace: z
    .string()
    .optional()
    .describe("The workspace's folder, from the repository's root. The files in grown start there"),
});
export type Base = z.infer<typeof baseSchema>;

export const shortCommit = ({ commit }: BaseCommit): string => commit.slice(0, 10);
