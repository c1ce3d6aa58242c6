import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { usageError } from '../../core/errors.ts';
import { shellLine } from '../../core/text.ts';
import { cacheFolder, isInside, namesIn, upwards } from '../../files/paths.ts';
import { findLocalPackages } from '../../toolchain/manifest/local-packages.ts';
import { LOCK_FILE, MANIFEST } from '../../toolchain/manifest/read.ts';
import { isSource } from '../../toolchain/sources.ts';
import { isNoInput } from '../../toolchain/tree.ts';
import { type CommitFiles, openCommit, type TrackedFile } from './commit-files.ts';
import { fetchFrom } from './fetch.ts';
import { commitOf, remotesOf } from './history.ts';
import { keepInside, type LocalFiles, localFiles } from './local-files.ts';
import { isSetting, NeededFiles, SETTINGS } from './needed-files.ts';
import type { Repository } from './repository.ts';

export interface Checkout {
  /** The project's folder in the revision's files. */
  readonly folder: string;
  /** What comes before a path of the user's to give the same file there. */
  readonly prefix: string;
  /** Sources that git ignores, and that were taken from the user's checkout. */
  readonly ignoredSources: readonly string[];
}

/** A checkout that is being written. */
interface Progress {
  readonly root: string;
  readonly needed: NeededFiles;
  readonly local: LocalFiles;
  /** The repository's commit, and those of the submodules that were opened. */
  readonly commits: CommitFiles[];
  /** The tracked files that are written, or that are taken from the user's checkout. */
  readonly done: Set<TrackedFile>;
  /** Submodules and LFS files that the user's checkout has as the revision does. */
  readonly unchanged: string[];
  readonly openSubmodule: (parent: Repository, entry: TrackedFile) => Promise<CommitFiles>;
}

async function requireCommit(submodule: Repository, commit: string, mayFetch: boolean) {
  if (await commitOf(submodule, commit)) return;
  const what = `the base's commit of the submodule ${submodule.root}`;
  if (mayFetch) return fetchFrom(submodule, await remotesOf(submodule), { what, wanted: [commit] });
  throw usageError(
    `The project needs the submodule ${submodule.root}, which lacks the base's commit.`,
    `Fetch it: ${shellLine(['git', '-C', submodule.root, 'fetch', 'origin', commit])}`,
  );
}

/**
 * Writes the tracked files that are now known to be needed, and returns their paths. Git may have to
 * download a submodule, an LFS file or a file outside a sparse checkout. So each of those is taken
 * from the user's checkout if it is the same there, and else written only if something refers to it.
 */
async function writeTracked(progress: Progress, commit: CommitFiles): Promise<string[]> {
  const { needed, done } = progress;
  const due = commit.tracked.filter(
    (file) =>
      !done.has(file) &&
      (needed.includes(file.path) || (file.kind !== 'file' && needed.leadsInto(file.path))),
  );
  const isSame = ({ path }: TrackedFile): boolean => !commit.changed.has(path);
  const isHere = ({ kind, path }: TrackedFile): boolean =>
    kind === 'link' || existsSync(kind === 'submodule' ? join(path, '.git') : path);
  const files = due.filter(
    (file) =>
      file.kind !== 'submodule' &&
      (!isSame(file) || isHere(file) || needed.isReferredTo(file.path)),
  );
  const filtered = await commit.stage(files);
  const isCostly = ({ kind, path }: TrackedFile): boolean =>
    kind === 'submodule' || filtered.has(path);

  const toWrite: TrackedFile[] = [];
  for (const file of [...files, ...due.filter((one) => one.kind === 'submodule' && isHere(one))]) {
    if (isCostly(file) && isSame(file) && isHere(file)) progress.unchanged.push(file.path);
    else if (isCostly(file) && !needed.isReferredTo(file.path)) continue;
    else if (file.kind !== 'submodule') toWrite.push(file);
    else progress.commits.push(await progress.openSubmodule(commit.repository, file));
    done.add(file);
  }
  await commit.write(toWrite);
  return toWrite.map(({ path }) => path);
}

/**
 * Whether a path dependency can be read where it lies, as a copy of the project reads it. That
 * saves building a Rust macro again. It must not lead back to tracked code, which would be today's.
 */
async function canStay({ needed }: Progress, folder: string, isLocal: (path: string) => boolean) {
  const packages = await findLocalPackages([folder]);
  const isInWorkspace = isInside(needed.workspace, folder) && packages[0]?.plugin !== 'locked';
  return packages.length > 0 && !isInWorkspace && packages.every(({ root }) => isLocal(root));
}

/** Files that belong to no revision are the same for both sides. Adds those that are needed. */
async function addLocal(progress: Progress, seen: Set<string>): Promise<string[]> {
  const { root, needed, local, commits } = progress;
  const shared = [...commits.flatMap(({ ignored }) => ignored), ...progress.unchanged];
  const untracked = commits.flatMap((commit) => commit.untracked);
  const [sharedSet, untrackedSet] = [new Set(shared), new Set(untracked)];
  const isIn = (paths: Set<string>, path: string): boolean =>
    upwards(path).some((above) => paths.has(above));
  const isAround = (path: string): boolean => !isInside(root, path) && !isInside(path, root);
  const isLocal = (path: string): boolean =>
    isAround(path) || isIn(sharedSet, path) || isIn(untrackedSet, path);
  // A new source or setting that is not committed yet is part of the change.
  const isNewCode = (path: string): boolean => isSource(path) || isSetting(path);
  const unseen = (paths: Iterable<string>): string[] =>
    [...paths].filter((path) => !seen.has(path) && seen.add(path));

  const added: string[][] = [];
  for (const folder of unseen([...needed.dependencies].filter(isLocal))) {
    if (await canStay(progress, folder, isLocal)) local.link(folder);
    else added.push(await local.copy(folder));
  }
  // Copies come last, since a folder that is copied can no longer be linked.
  if (added.flat().length > 0) return added.flat();
  const below = [...shared, ...untracked].filter(
    (path) => needed.includes(path) && !isNoInput(path),
  );
  for (const path of unseen(
    [...needed.whole, ...below].filter((one) => isLocal(one) || !isInside(root, one)),
  )) {
    const isUntracked = isIn(untrackedSet, path) && !isIn(sharedSet, path);
    added.push(await local.copy(path, isUntracked ? isNewCode : undefined));
  }
  return added.flat();
}

/** Adds the version pins and manifests of the folders above the repository. Returns the manifests. */
async function addSettingsAbove({ root, local }: Progress): Promise<string[]> {
  const manifests: string[] = [];
  for (const folder of upwards(dirname(root)).flatMap((above) => [above, join(above, '.config')])) {
    for (const name of namesIn(folder).filter((one) => SETTINGS.test(one))) {
      const path = join(folder, name);
      // Scarb would follow a link to a manifest into the user's own workspace.
      if (name === MANIFEST) manifests.push(...(await local.copy(path)));
      else if (!isInside(path, root)) local.link(path);
    }
  }
  return manifests;
}

interface CheckoutRequest {
  readonly commit: string;
  /** The project's folder in the user's checkout. */
  readonly folder: string;
  /** An empty folder. */
  readonly into: string;
  readonly mayFetch: boolean;
}

/** Writes out what the project needs of a commit, and nothing else. */
export async function checkOut(
  repository: Repository,
  { commit, folder, into, mayFetch }: CheckoutRequest,
): Promise<Checkout> {
  const { root, env, signal } = repository;
  const place = { temp: into, prefix: join(into, 'tree') };
  const { prefix } = place;
  const needed = new NeededFiles(folder, prefix);
  const leftOut = [root, into, resolve(cacheFolder(env)), resolve(env.SCARB_TARGET_DIR ?? into)];
  const progress: Progress = {
    root,
    needed,
    local: localFiles(prefix, leftOut, signal),
    commits: [await openCommit(repository, commit, place)],
    done: new Set(),
    unchanged: [],
    async openSubmodule(parent, { path, id }) {
      await requireCommit(parent.submodule(path), id, mayFetch);
      return openCommit(parent.submodule(path), id, place);
    },
  };

  const [seen, fromDisk] = [new Set<string>(), [] as string[][]];
  let added = await addSettingsAbove(progress);
  do {
    for (const path of added) await keepInside(prefix, root, path);
    await needed.learnFrom(added);
    added = [];
    for (const one of progress.commits) added = added.concat(await writeTracked(progress, one));
    if (added.length === 0) fromDisk.push((added = await addLocal(progress, seen)));
  } while (added.length > 0);
  // A lock file that is not committed still keeps the dependencies of both sides alike.
  await progress.local.copy(join(needed.workspace, LOCK_FILE));

  const ignored = new Set(progress.commits.flatMap((one) => one.ignored));
  const ignoredSources = fromDisk
    .flat()
    .filter((path) => path.endsWith('.cairo') && needed.isInSources(path))
    .filter((path) => upwards(path).some((above) => ignored.has(above)));
  return { folder: join(prefix, folder), prefix, ignoredSources };
}
