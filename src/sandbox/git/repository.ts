import { realpathSync } from 'node:fs';
import { usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { shellLine } from '../../core/text.ts';
import { type Controls, exitedWith, type Finished, run } from '../../process/run.ts';
import { excerptOf } from '../../toolchain/failure.ts';

interface GitOptions {
  readonly env?: Env;
  readonly input?: string | undefined;
}

/** A git repository of the user's. */
export interface Repository {
  readonly root: string;
  /** What the command printed, or nothing if it failed. */
  readonly ask: (...args: string[]) => Promise<string | undefined>;
  /** The same for a command that has to work. */
  readonly run: (args: readonly string[], how?: GitOptions) => Promise<string>;
  readonly submodule: (root: string) => Repository;
}

/** Git hooks set these, and they would point our commands at the user's index. */
const withoutHookVariables = (env: Env): Env =>
  Object.fromEntries(
    Object.entries(env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX)$/.test(name)),
  );

function repositoryAt(root: string, env: Env, controls: Controls): Repository {
  async function git(args: readonly string[], how: GitOptions = {}): Promise<Finished> {
    const own = { ...withoutHookVariables(env), LC_ALL: 'C', ...how.env };
    const finished = await run(
      { file: 'git', args, cwd: root, env: own, input: how.input },
      controls,
    );
    const refused = /(?:dubious ownership in repository at|unsafe repository) \(?'(.*)'/.exec(
      finished.output,
    )?.[1];
    if (refused === undefined) return finished;
    throw usageError(
      `Git refuses to work in ${refused}, because its owner is another user.`,
      `If you trust that folder, run: ${shellLine(['git', 'config', '--global', '--add', 'safe.directory', refused])}`,
    );
  }
  return {
    root,
    async ask(...args) {
      const finished = await git(args);
      return exitedWith(finished, 0) ? finished.stdout.trimEnd() : undefined;
    },
    async run(args, how) {
      const finished = await git(args, how);
      if (exitedWith(finished, 0)) return finished.stdout;
      throw usageError(
        `Git cannot read the files of the revision in ${root}.`,
        'Fix the error that git reports, and run again.',
        excerptOf(finished.output),
      );
    },
    submodule: (path) => repositoryAt(path, env, controls),
  };
}

export async function openRepository(
  folder: string,
  env: Env,
  controls: Controls,
): Promise<Repository> {
  const root = await repositoryAt(folder, env, controls).ask('rev-parse', '--show-toplevel');
  if (root) return repositoryAt(realpathSync(root), env, controls);
  throw usageError(
    `Comparing with a revision needs git, but ${folder} is not in a git repository.`,
    'Compare with a baseline file instead.',
  );
}

export const isShallow = async (repository: Repository): Promise<boolean> =>
  (await repository.ask('rev-parse', '--is-shallow-repository')) === 'true';

export const commitOf = (repository: Repository, revision: string): Promise<string | undefined> =>
  repository.ask('rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`);
