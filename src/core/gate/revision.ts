/** `against` is the revision itself, and `since` its merge base with HEAD. */
export interface Revision {
  readonly flag: 'against' | 'since';
  readonly ref: string;
}

export interface BaseCommit extends Revision {
  readonly commit: string;
  readonly subject: string;
  /** How many of its commits HEAD lacks. Null where a shallow clone hides that. */
  readonly missingCommits: number | null;
}

/** The commit that the gate compared with, and what a reader of the verdict has to know of it. */
export interface Base extends BaseCommit {
  /** The same command with `--since`, where HEAD may be behind. */
  readonly since: string | null;
  /** Pinned tools that could not be used. These fail the gate under `--strict`. */
  readonly missingTools: string[];
  readonly notes: string[];
}

export const shortCommit = ({ commit }: BaseCommit): string => commit.slice(0, 10);
