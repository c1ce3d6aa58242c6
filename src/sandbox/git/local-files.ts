import {
  existsSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { copyEntries } from '../../files/copy.ts';
import { listTree } from '../../files/inventory.ts';
import { isInside, upwards } from '../../files/paths.ts';
import { dependencyTables } from '../../toolchain/manifest/local-packages.ts';
import { isTable, MANIFEST, readIfValid } from '../../toolchain/manifest/read.ts';
import { filesIn, isNoInput } from '../../toolchain/tree.ts';
import { writeManifest } from '../snapshot.ts';

/** Puts files of the user's disk into a revision's tree. It never replaces a file of the revision. */
export interface LocalFiles {
  /** Copies a file or a folder, but for what `skip` names. Returns the new files and links. */
  readonly copy: (path: string, skip?: (path: string) => boolean) => Promise<string[]>;
  /** Makes a file or a folder readable where it lies. */
  readonly link: (path: string) => void;
}

/** `prefix` comes before a path of the user's to give its place in the tree. `leftOut` are never copied. */
export function localFiles(
  prefix: string,
  leftOut: readonly string[],
  signal: AbortSignal,
): LocalFiles {
  const written = (path: string): string => join(prefix, path);
  const statsOf = (path: string) => lstatSync(written(path), { throwIfNoEntry: false });
  const isTaken = (path: string): boolean => statsOf(path)?.isDirectory() === false;
  /** The revision may have a link above the path, and nothing is written through one. */
  const isFree = (path: string): boolean => !upwards(path).reverse().some(isTaken);

  function placeLink(path: string, target: string): void {
    mkdirSync(dirname(written(path)), { recursive: true });
    symlinkSync(target, written(path));
  }

  return {
    async copy(path, skip = () => false) {
      if (!existsSync(path) || leftOut.includes(path) || skip(path) || !isFree(path)) return [];
      if (lstatSync(path).isSymbolicLink()) {
        if (statsOf(path)) return [];
        placeLink(path, readlinkSync(path));
        return [path];
      }
      const leaveOut = (inner: string): boolean =>
        leftOut.includes(inner) || isNoInput(inner) || skip(inner) || isTaken(inner);
      const entries = listTree(path, leaveOut).filter(
        ({ kind, path }) => kind === 'folder' || !statsOf(path),
      );
      return filesIn(await copyEntries(entries, '/', prefix, signal));
    },
    link(path) {
      if (existsSync(path) && isFree(path) && !statsOf(path)) placeLink(path, realpathSync(path));
    },
  };
}

/**
 * A written link or path dependency may name the user's checkout, `root`, by an absolute path. This
 * makes that path relative, so that it leads to the revision's file.
 */
export async function keepInside(prefix: string, root: string, path: string): Promise<void> {
  const written = join(prefix, path);
  const leadsOut = (target: unknown): boolean =>
    typeof target === 'string' && isAbsolute(target) && isInside(root, target);
  const relativeTo = (target: unknown): string => relative(dirname(path), String(target)) || '.';
  if (lstatSync(written).isSymbolicLink()) {
    const target = readlinkSync(written);
    if (!leadsOut(target)) return;
    rmSync(written);
    symlinkSync(relativeTo(target), written);
  } else if (basename(path) === MANIFEST) {
    for (const { table } of await readIfValid(written)) {
      const dependencies = dependencyTables(table).flatMap(Object.values).filter(isTable);
      const absolute = dependencies.filter((dependency) => leadsOut(dependency.path));
      for (const dependency of absolute) dependency.path = relativeTo(dependency.path);
      if (absolute.length > 0) writeManifest(prefix, path, table);
    }
  }
}
