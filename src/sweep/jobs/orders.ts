import { join } from 'node:path';
import { measureError } from '../../core/errors.ts';
import type { Job } from '../../core/events.ts';
import type { Outcome } from '../../core/measurement.ts';
import type { Table } from '../../toolchain/manifest/read.ts';
import { forProfile } from '../../toolchain/manifest/settings.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import type { Lab } from '../lab/lab.ts';

/** Jobs of a higher priority go first. */
export const PRIORITY = {
  contracts: 0,
  /** Work on a strategy whose contracts are built, so that its files do not pile up on disk. */
  testBuild: 1,
  finish: 2,
  /** The test build that every test run waits for, and what every contract build waits for. */
  harness: 3,
  survey: 4,
} as const;

/** A build that is asked for. */
export interface Order extends Job {
  /** In place of the usual one for its kind. */
  readonly priority?: number;
  readonly members: readonly Member[];
  /** A root manifest to build as it is, in place of ours with the job's strategy put in. */
  readonly root?: Table | undefined;
}

export function rootFor(lab: Lab, { root, strategy }: Order): Table {
  const { profile } = lab.options;
  return root ? forProfile(root, profile) : forProfile(lab.root, profile, strategy);
}

/** At the current setting a failure is no row: it ends the run. */
export function required<T>({ options }: Lab, outcome: Outcome<T>): T {
  if (outcome.ok) return outcome.value;
  const { stage, cause, output, log } = outcome.failure;
  const command = stage === 'tests' || stage === 'test-build' ? 'snforge test' : 'scarb build';
  throw measureError(
    `The unchanged project fails at the ${stage} stage: ${cause}`,
    `Get \`${command}\` to pass with the ${options.profile} profile, and run again. The log is ${join(options.out, log)}`,
    output,
  );
}
