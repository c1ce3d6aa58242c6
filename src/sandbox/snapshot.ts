import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { stringify } from 'smol-toml';
import { copyEntries, writeInside } from '../files/copy.ts';
import { hashFile } from '../files/hash.ts';
import type { TreeItem } from '../files/inventory.ts';
import {
  LOCK_FILE,
  MANIFEST,
  type Manifest,
  readIfValid,
  type Table,
} from '../toolchain/manifest/read.ts';
import { relocate } from '../toolchain/manifest/relocate.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { isBuildInput } from '../toolchain/sources.ts';
import { filesIn, planTree, type Tree } from '../toolchain/tree.ts';

/** The project as it stood when the run began. Copies are made from it, and nothing builds in it. */
export interface Snapshot extends Tree {
  readonly prefix: string;
  /** The user's manifests, by path. */
  readonly manifests: ReadonlyMap<string, Manifest>;
  readonly relocated: (manifest: Manifest) => Table;
  /** The sources and manifests that the user has saved since. */
  readonly changedSources: () => Promise<string[]>;
  /** Gives later copies the lock file that the first one resolved. */
  readonly adoptLock: (copyPrefix: string) => void;
}

export const writeManifest = (prefix: string, path: string, table: Table): void =>
  writeInside(prefix, join(prefix, path), stringify(table, { numbersAsFloat: true }));

export async function takeSnapshot(
  project: Project,
  prefix: string,
  ignored: readonly string[],
  signal: AbortSignal,
): Promise<Snapshot> {
  const tree = await planTree(project, ignored);
  const copied: TreeItem[] = await copyEntries(tree.copied, '/', prefix, signal);
  const files = new Set(filesIn(copied));
  const relocated = (manifest: Manifest): Table =>
    relocate(manifest, {
      root: project.root,
      members: project.members.map(({ root }) => root),
      isCopied: (folder) => files.has(join(folder, MANIFEST)),
    });

  const hashOrMissing = (path: string): Promise<string> => hashFile(path).catch(() => 'missing');
  const hashes = new Map<string, string>();
  for (const path of [...files, ...filesIn(tree.inPlace)]) {
    // Any build of the user's may write the lock file.
    if (isBuildInput(path, tree.facts) && basename(path) !== LOCK_FILE)
      hashes.set(path, await hashOrMissing(files.has(path) ? join(prefix, path) : path));
  }
  const changedSources = async (): Promise<string[]> => {
    const changed: string[] = [];
    for (const [path, hash] of hashes) if ((await hashOrMissing(path)) !== hash) changed.push(path);
    return changed;
  };

  const manifests = new Map<string, Manifest>();
  for (const path of [...files, ...filesIn(tree.inPlace)].filter(
    (file) => basename(file) === MANIFEST,
  )) {
    for (const manifest of path === project.manifest.path
      ? [project.manifest]
      : await readIfValid(path)) {
      manifests.set(path, manifest);
      if (files.has(path)) writeManifest(prefix, path, relocated(manifest));
    }
  }

  const adoptLock = (copyPrefix: string): void => {
    const path = join(project.root, LOCK_FILE);
    if (!existsSync(join(copyPrefix, path))) return;
    writeInside(prefix, join(prefix, path), readFileSync(join(copyPrefix, path)));
    if (!files.has(path)) copied.push({ kind: 'file', path });
  };
  return { ...tree, copied, prefix, manifests, relocated, changedSources, adoptLock };
}
