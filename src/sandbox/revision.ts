import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { usageError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { upwards } from '../files/paths.ts';
import { type Controls, exitedWith, run } from '../process/run.ts';
import { LOCK_FILE } from '../toolchain/manifest/read.ts';

interface Checkout {
  /** A folder of the user's checkout, and the workspace's root there. */
  readonly folder: string;
  readonly root: string;
  readonly revision: string;
  /** An empty folder, below which the files keep their whole paths. */
  readonly into: string;
}

/** Git hooks set these, and they would point our commands at the user's index. */
const withoutGit = (env: Env): Env =>
  Object.fromEntries(
    Object.entries(env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX)$/.test(name)),
  );

/** What lies around the repository is the same for every revision: path dependencies, version pins. */
function linkSurroundings(repository: string, into: string): void {
  for (const path of upwards(repository).slice(0, -1)) {
    const parent = dirname(path);
    try {
      for (const name of readdirSync(parent).filter((other) => join(parent, other) !== path))
        symlinkSync(join(parent, name), join(into, parent, name));
    } catch {
      // A folder that may not be listed holds nothing that a manifest could rely on finding.
    }
  }
}

/**
 * Writes the files of a git revision, and gives the path of `folder` among them. It goes through
 * an index of its own, so the user's checkout, index and list of worktrees stay as they are.
 */
export async function checkOut(
  { folder, root, revision, into }: Checkout,
  env: Env,
  controls: Controls,
): Promise<string> {
  const git = async (cwd: string, args: string[], cause: string, fix: string): Promise<string> => {
    const own = { ...withoutGit(env), GIT_INDEX_FILE: join(into, 'index') };
    const finished = await run({ file: 'git', args, cwd, env: own }, controls);
    if (!exitedWith(finished, 0)) throw usageError(cause, fix, finished.output);
    return finished.stdout.trimEnd();
  };
  const tree = join(into, 'tree');

  async function write(repository: string, commit: string): Promise<void> {
    const fail = [
      `Git cannot write out ${commit} of ${repository}.`,
      'Fetch that commit, and run again.',
    ] as const;
    const at = [
      '-c',
      'core.sparseCheckout=false',
      '-c',
      'core.splitIndex=false',
      `--work-tree=${join(tree, repository)}`,
    ];
    mkdirSync(join(tree, repository), { recursive: true });
    await git(repository, [...at, 'read-tree', commit], ...fail);
    await git(repository, [...at, 'checkout-index', '--all', '--force'], ...fail);
    const entries = await git(repository, ['ls-tree', '-r', '-z', commit], ...fail);
    for (const [, pinned = '', path = ''] of entries.matchAll(
      /(?:^|\0)160000 commit (\w+)\t([^\0]+)/g,
    ))
      if (existsSync(join(repository, path, '.git'))) await write(join(repository, path), pinned);
  }

  const repository = realpathSync(
    await git(
      folder,
      ['rev-parse', '--show-toplevel'],
      `--against needs git, and ${folder} is in no repository.`,
      'Compare with a baseline file instead.',
    ),
  );
  const commit = await git(
    repository,
    ['rev-parse', '--verify', '--quiet', `${revision}^{commit}`],
    `There is no git revision "${revision}".`,
    'Check its name. In a shallow clone, fetch it first.',
  );
  await write(repository, commit);
  linkSurroundings(repository, tree);
  // A lock file that is not committed still keeps the dependencies of both sides alike.
  const lock = join(root, LOCK_FILE);
  if (existsSync(lock) && existsSync(join(tree, root)) && !existsSync(join(tree, lock)))
    copyFileSync(lock, join(tree, lock));
  return join(tree, folder);
}
