import { tmpdir } from 'node:os';
import type { BaseCommit, Revision } from '../../core/gate/revision.ts';
import { withTemp } from '../../files/temp.ts';
import { baseWarnings, findBaseCommit } from '../../sandbox/git/base-commit.ts';
import { type Checkout, checkOut } from '../../sandbox/git/check-out.ts';
import { fetchBase } from '../../sandbox/git/fetch-base.ts';
import { openRepository } from '../../sandbox/git/repository.ts';
import type { Context } from '../session.ts';

/** The base commit, written out in a temporary folder. */
export interface BaseFiles extends Checkout {
  readonly commit: BaseCommit;
  /** The root of the user's repository. */
  readonly repository: string;
  /** Reasons to doubt that this is the base which the user meant. */
  readonly warnings: readonly string[];
}

interface BaseRequest {
  readonly revision: Revision;
  /** The project's folder in the user's checkout. */
  readonly folder: string;
  readonly timeoutSeconds: number;
  readonly mayFetch: boolean;
}

/** Finds the base commit and writes out its files, which last as long as `use`. */
export async function withBaseFiles<T>(
  { env, signal, emit }: Context,
  { revision, folder, timeoutSeconds, mayFetch }: BaseRequest,
  use: (files: BaseFiles) => Promise<T>,
): Promise<T> {
  const repository = await openRepository(folder, env, { signal, timeoutSeconds });
  if (mayFetch) await fetchBase(repository, revision, (text) => emit({ kind: 'warning', text }));
  const commit = await findBaseCommit(repository, revision);
  return withTemp(env.TMPDIR || tmpdir(), false, async (into) => {
    const files = await checkOut(repository, { commit: commit.commit, folder, into, mayFetch });
    const warnings = await baseWarnings(repository, commit);
    return await use({ ...files, commit, repository: repository.root, warnings });
  });
}
