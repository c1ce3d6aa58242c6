import { existsSync, lstatSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { usageError } from '../../core/errors.ts';
import { shellLine } from '../../core/text.ts';
import { hashOf } from '../../files/hash.ts';
import { isFile, isInside, namesIn, upwards } from '../../files/paths.ts';
import { LOCK_FILE } from '../../toolchain/manifest/read.ts';
import {
  isInSources,
  leadsInto,
  addNeedsOf,
  type NeededFiles,
  neededFrom,
  needsFile,
  needsSubmodule,
} from './needed-files.ts';
import { commitOf, type Repository } from './repository.ts';

const [LINK, SUBMODULE] = ['120000', '160000'];

interface TreeEntry {
  readonly mode: string;
  readonly id: string;
  /** Absolute, as in the user's checkout. */
  readonly path: string;
}

/** One commit of one repository, some of whose files are written out. */
interface Tree {
  readonly entries: Set<TreeEntry>;
  readonly write: (entries: readonly TreeEntry[]) => Promise<void>;
}

/** A partial clone would else fetch each missing file by itself. Gives the function that gets some at once. */
async function blobFetcher(repository: Repository, commit: string) {
  const promisors = await repository.ask(
    'config',
    '--get-regexp',
    String.raw`^remote\..*\.promisor$`,
  );
  const remote = /^remote\.(.*)\.promisor true/m.exec(promisors ?? '')?.[1];
  const objects =
    remote &&
    (await repository.run(['rev-list', '--objects', '--no-walk', '--missing=print', commit]));
  const missing = new Set(objects?.match(/(?<=^\?)\w+/gm));
  return async (entries: readonly TreeEntry[]): Promise<void> => {
    const ids = entries.map(({ id }) => id).filter((id) => missing.delete(id));
    if (!remote || ids.length === 0) return;
    const quietly = [
      '--no-tags',
      '--no-write-fetch-head',
      '--recurse-submodules=no',
      '--filter=blob:none',
    ];
    await repository.run(
      ['-c', 'fetch.negotiationAlgorithm=noop', 'fetch', ...quietly, '--stdin', remote],
      { input: `${ids.join('\n')}\n` },
    );
  };
}

/** It goes through an index of its own, so the user's checkout, index and worktrees stay as they are. */
async function openTree(repository: Repository, commit: string, into: string): Promise<Tree> {
  const { root } = repository;
  const workTree = join(into, 'tree', root);
  mkdirSync(workTree, { recursive: true });
  const env = { GIT_INDEX_FILE: join(into, `index-${hashOf(root)}`) };
  const git = (args: string[], input?: string) =>
    repository.run(
      [
        '-c',
        'core.sparseCheckout=false',
        '-c',
        'core.splitIndex=false',
        `--work-tree=${workTree}`,
        ...args,
      ],
      { env, input },
    );
  const listing = await repository.run(['ls-tree', '-r', '-z', '--full-tree', commit]);
  const entries = [...listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]+)/g)].map(
    ([, mode = '', id = '', path = '']) => ({ mode, id, path: join(root, path) }),
  );
  const fetchBlobs = await blobFetcher(repository, commit);
  return {
    entries: new Set(entries),
    async write(some) {
      await fetchBlobs(some);
      const lines = some.map(({ mode, id, path }) => `${mode} ${id}\t${relative(root, path)}\0`);
      await git(['update-index', '-z', '--index-info'], lines.join(''));
      await git(
        ['checkout-index', '--force', '-z', '--stdin'],
        some.map(({ path }) => `${relative(root, path)}\0`).join(''),
      );
    },
  };
}

async function requireCommit(
  submodule: Repository,
  commit: string,
  mayFetch: boolean,
): Promise<void> {
  if (mayFetch && !(await commitOf(submodule, commit)))
    await submodule.ask('fetch', '--quiet', '--no-tags', 'origin', commit);
  if (await commitOf(submodule, commit)) return;
  throw usageError(
    `The project needs the submodule ${submodule.root}, which lacks the base's commit.`,
    `Fetch it: ${shellLine(['git', '-C', submodule.root, 'fetch', 'origin', commit])}`,
  );
}

/** What lies around the repository is the same for every revision: path dependencies, version pins. */
function linkSurroundings(repository: string, written: (path: string) => string): void {
  for (const path of upwards(repository).slice(0, -1)) {
    const others = namesIn(dirname(path)).map((name) => join(dirname(path), name));
    for (const other of others) if (other !== path) symlinkSync(other, written(other));
  }
}

/** Files that git ignores belong to no revision, so both sides get today's. Gives the sources among them. */
async function linkIgnored(
  repository: Repository,
  needed: NeededFiles,
  written: (path: string) => string,
): Promise<string[]> {
  const listing = await repository.run([
    'ls-files',
    '-z',
    '--others',
    '--ignored',
    '--exclude-standard',
    '--directory',
  ]);
  const ignored = listing
    .split('\0')
    .filter(Boolean)
    .map((path) => resolve(repository.root, path));
  // A lock file that is not committed still keeps the dependencies of both sides alike.
  const locks = [...needed.roots]
    .filter((root) => isInside(repository.root, root))
    .map((root) => join(root, LOCK_FILE));
  const linked: string[] = [];
  for (const path of [...ignored, ...locks]) {
    const isNeeded =
      needsFile(needed, path, false) || leadsInto(needed, path) || isInSources(needed, path);
    if (!isNeeded || !existsSync(path) || lstatSync(written(path), { throwIfNoEntry: false }))
      continue;
    // The revision may have a link here, and nothing is written through one.
    const folder = upwards(dirname(written(path))).find((above) => existsSync(above)) ?? '';
    if (realpathSync(folder) !== folder || isFile(folder)) continue;
    mkdirSync(dirname(written(path)), { recursive: true });
    symlinkSync(path, written(path));
    linked.push(path);
  }
  return linked.filter(
    (path) => path.endsWith('.cairo') || (!isFile(path) && isInSources(needed, path)),
  );
}

export interface Checkout {
  /** The project's folder in the revision's files. */
  readonly folder: string;
  /** What comes before a path of the user's to give the same file there. */
  readonly prefix: string;
  /** Sources that git ignores, and that were taken from the user's checkout. */
  readonly ignoredSources: readonly string[];
}

/** Writes what the project in `folder` needs of a commit below `into`, which is an empty folder. */
export async function checkOut(
  repository: Repository,
  {
    commit,
    folder,
    into,
    mayFetch,
  }: { commit: string; folder: string; into: string; mayFetch: boolean },
): Promise<Checkout> {
  const prefix = join(into, 'tree');
  const written = (path: string): string => join(prefix, path);
  const needed = neededFrom(folder);
  const trees = [await openTree(repository, commit, into)];

  /** Writes the entries of a tree that are now known to be needed, and gives their number. */
  async function writeNeeded({ entries, write }: Tree): Promise<number> {
    const due = [...entries].filter(({ mode, path }) =>
      mode === SUBMODULE
        ? needsSubmodule(needed, path) && existsSync(join(path, '.git'))
        : needsFile(needed, path, mode === LINK),
    );
    for (const entry of due) entries.delete(entry);
    const files = due.filter(({ mode }) => mode !== SUBMODULE);
    if (files.length > 0) await write(files);
    for (const { path } of files) await addNeedsOf(needed, path, written);
    for (const { id, path } of due.filter(({ mode }) => mode === SUBMODULE)) {
      await requireCommit(repository.submodule(path), id, mayFetch);
      trees.push(await openTree(repository.submodule(path), id, into));
    }
    return due.length;
  }

  for (let added = 1; added > 0;) {
    added = 0;
    for (const tree of trees) added += await writeNeeded(tree);
  }
  const ignoredSources = await linkIgnored(repository, needed, written);
  linkSurroundings(repository.root, written);
  return { folder: written(folder), prefix, ignoredSources };
}
