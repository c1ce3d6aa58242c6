import { existsSync, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../core/errors.ts';
import { isInside } from './paths.ts';

/** A file to copy, or a folder, or a link to another entry. Paths are absolute. */
export type TreeItem =
  { kind: 'file' | 'folder'; path: string } | { kind: 'link'; path: string; target: string };

/**
 * Lists a tree. A link stays a link only if it leads to something listed; any other is read
 * through, so that no write in a copy can reach the original.
 */
export function listTree(root: string, leaveOut: (path: string) => boolean): TreeItem[] {
  const entries: TreeItem[] = [];
  const isListed = (path: string): boolean =>
    path === root || (isInside(root, path) && !leaveOut(path) && isListed(dirname(path)));

  const visit = (path: string, open: readonly string[]): void => {
    if (!existsSync(path)) return;
    const real = realpathSync.native(path);
    const stats = statSync(path);
    // A link to a file is read through even so, since manifests are rewritten in place.
    if (stats.isFile()) {
      entries.push({ kind: 'file', path });
    } else if (lstatSync(path).isSymbolicLink() && path !== root && isListed(real)) {
      entries.push({ kind: 'link', path, target: real });
    } else if (stats.isDirectory() && !open.some((folder) => isInside(real, folder))) {
      entries.push({ kind: 'folder', path });
      for (const child of childrenOf(path)) if (!leaveOut(child)) visit(child, [...open, real]);
    }
  };
  visit(root, []);
  return entries;
}

/** A folder that we may not read, such as a container's data, is no input of the user's builds. */
function childrenOf(folder: string): string[] {
  try {
    return readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    if (codeOf(error) === 'EACCES') return [];
    throw error;
  }
}
