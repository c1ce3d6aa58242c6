import { realpathSync } from 'node:fs';
import semver from 'semver';
import { machineError, measureError, usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { shellLine } from '../../core/text.ts';
import { type Controls, exitedWith, type Finished, run } from '../../process/run.ts';
import { excerptOf } from '../../toolchain/failure.ts';

/** The first git whose `rev-parse` takes `--end-of-options`. */
const OLDEST_GIT = '2.30.0';

interface GitOptions {
  readonly env?: Env;
  readonly input?: string | undefined;
}

/** A git repository of the user's. Every method throws if git is killed or times out. */
export interface Repository {
  readonly root: string;
  readonly env: Env;
  readonly signal: AbortSignal;
  /** Runs a command whose failure the caller handles. */
  readonly attempt: (args: readonly string[], how?: GitOptions) => Promise<Finished>;
  /** Runs a command that has to work, and returns its output. */
  readonly run: (args: readonly string[], how?: GitOptions) => Promise<string>;
  /** Runs a query that says "no" with exit code 1. Returns its trimmed output, or undefined for "no". */
  readonly ask: (...args: string[]) => Promise<string | undefined>;
  readonly submodule: (root: string) => Repository;
}

/** Git hooks set these, and they would point our commands at the user's index. */
const withoutHookVariables = (env: Env): Env =>
  Object.fromEntries(
    Object.entries(env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX)$/.test(name)),
  );

/** Why git did not run to its end, if it did not. */
function interruptionOf(finished: Finished): string | undefined {
  if (finished.kind === 'timed-out') return `was still running after ${finished.seconds} s`;
  if (finished.kind === 'killed') return `was ended by ${finished.signal}`;
  if (finished.kind === 'flooded') return 'printed more than can be read';
  // A wrapper script reports a signal as 128 plus its number. Git's own usage errors are 129.
  const isSignal = finished.code > 129 && finished.code < 160;
  if (isSignal || /died of signal \d+/.test(finished.output)) return 'was ended by a signal';
  return finished.output.includes('No space left on device') ? 'ran out of disk space' : undefined;
}

/** Such as `git fetch`, without the options before and after the subcommand. */
const commandOf = (args: readonly string[]): string =>
  `\`git ${args.find((arg) => /^[a-z][a-z-]*$/.test(arg)) ?? ''}\``;

function repositoryAt(root: string, env: Env, controls: Controls): Repository {
  async function attempt(args: readonly string[], how: GitOptions = {}): Promise<Finished> {
    const own = { ...withoutHookVariables(env), LC_ALL: 'C', ...how.env };
    const finished = await run(
      { file: 'git', args, cwd: root, env: own, input: how.input },
      controls,
    );
    const interruption = interruptionOf(finished);
    if (interruption) {
      throw machineError(
        `${commandOf(args)} ${interruption}, so the base is not known.`,
        'Check the memory, disk and network of this machine, and run again.',
        finished.kind === 'flooded' ? '' : excerptOf(finished.output),
      );
    }
    const refused =
      /^fatal: (?:detected dubious ownership in repository at|unsafe repository) \(?'(.*)'/m.exec(
        finished.output,
      )?.[1];
    if (refused === undefined) return finished;
    throw usageError(
      `Git refuses to work in ${refused}, because its owner is another user.`,
      `If you trust that folder, run: ${shellLine(['git', 'config', '--global', '--add', 'safe.directory', refused])}`,
    );
  }

  function outputOf(args: readonly string[], finished: Finished): string {
    if (exitedWith(finished, 0)) return finished.data;
    throw measureError(
      `${commandOf(args)} failed in ${root}.`,
      'Fix the error that git reports, and run again.',
      excerptOf(finished.output),
    );
  }

  return {
    root,
    env,
    signal: controls.signal,
    attempt,
    run: async (args, how) => outputOf(args, await attempt(args, how)),
    async ask(...args) {
      const finished = await attempt(args);
      return exitedWith(finished, 1) && !/^error: /m.test(finished.output)
        ? undefined
        : outputOf(args, finished).trimEnd();
    },
    submodule: (path) => repositoryAt(path, env, controls),
  };
}

export async function openRepository(
  folder: string,
  env: Env,
  controls: Controls,
): Promise<Repository> {
  const git = repositoryAt(folder, env, controls);
  const version = semver.coerce(await git.run(['version']));
  if (version && semver.lt(version, OLDEST_GIT)) {
    throw usageError(
      `Comparing with a revision needs git ${OLDEST_GIT} or later, but this is git ${version.version}.`,
      'Upgrade git, or compare with a baseline file instead.',
    );
  }
  const found = await git.attempt(['rev-parse', '--show-toplevel']);
  if (exitedWith(found, 0))
    return repositoryAt(realpathSync(found.data.replace(/\n$/, '')), env, controls);
  if (found.output.includes('not a git repository (or any')) {
    throw usageError(
      `Comparing with a revision needs git, but ${folder} is not in a git repository.`,
      'Compare with a baseline file instead.',
    );
  }
  throw usageError(
    `Git cannot open the repository of ${folder}.`,
    'Fix the error that git reports, and run again.',
    excerptOf(found.output),
  );
}

export const linesOf = (output = ''): string[] => output.split('\n').filter(Boolean);

/** The fields of a command's output under `-z`. */
export const fieldsOf = (output: string): string[] => output.split('\0').slice(0, -1);
