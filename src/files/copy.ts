import {
  chmodSync,
  constants,
  copyFileSync,
  mkdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { codeOf } from '../core/errors.ts';
import type { TreeItem } from './inventory.ts';
import { isInside } from './paths.ts';

const BATCH = 200;

/**
 * Copies entries from below one prefix to below another, and returns those it could read. Each
 * keeps its whole absolute path there, so relative paths between them still hold.
 */
export async function copyEntries(
  entries: readonly TreeItem[],
  from: string,
  to: string,
  signal: AbortSignal,
): Promise<TreeItem[]> {
  const copied: TreeItem[] = [];
  for (const [index, entry] of entries.entries()) {
    // Synchronous calls are several times faster; the pauses let a signal in.
    if (index % BATCH === 0) await setImmediate();
    signal.throwIfAborted();
    const path = join(to, entry.path);
    mkdirSync(entry.kind === 'folder' ? path : dirname(path), { recursive: true });
    if (entry.kind === 'link')
      symlinkSync(relative(dirname(entry.path), entry.target) || '.', path);
    if (entry.kind !== 'file' || copyFile(join(from, entry.path), path)) copied.push(entry);
  }
  return copied;
}

function copyFile(from: string, to: string): boolean {
  try {
    copyFileSync(from, to, constants.COPYFILE_FICLONE);
  } catch (error) {
    if (codeOf(error) === 'EACCES' || codeOf(error) === 'ENOENT') return false;
    throw error;
  }
  const { mode } = statSync(to);
  if (!(mode & constants.S_IWUSR)) chmodSync(to, mode | constants.S_IWUSR);
  return true;
}

/** Replaces a file of a copy, and never writes through a link. */
export function writeInside(copy: string, path: string, data: string | Buffer): void {
  if (!isInside(copy, realpathSync(dirname(path)))) {
    throw new Error(`${path} leads out of the copy ${copy}`);
  }
  rmSync(path, { force: true });
  writeFileSync(path, data);
}
