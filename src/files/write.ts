import { existsSync, readFileSync } from 'node:fs';
import { access, constants, mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf, usageError } from '../core/errors.ts';
import { replaceFile } from './replace.ts';

/** Writes a file all at once, and makes its folder if needed. */
export async function writeWhole(
  path: string,
  data: string | Buffer,
  fsync = false,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  replaceFile(path, data, { flush: fsync });
}

/** For use before a long run, which should not end in a failed write. */
export async function requireWritable(folder: string, fix: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw usageError(`Cannot write in ${folder}: ${messageOf(error)}.`, fix);
  }
}

/**
 * Rewrites all of the files or none. If one is no longer as it was, nothing is written and its path
 * is given. It never yields, so no signal handler can come between two files.
 */
export function rewriteAll(
  files: readonly { path: string; before: Buffer; after: Buffer }[],
): string | undefined {
  const changed = files.find(({ path, before, after }) => {
    const now = existsSync(path) ? readFileSync(path) : undefined;
    // Another run may have made the very same edit.
    return !now?.equals(before) && !now?.equals(after);
  });
  if (changed) return changed.path;

  let written = 0;
  try {
    for (const { path, after } of files) {
      replaceFile(path, after, { flush: true });
      written += 1;
    }
  } catch (error) {
    for (const { path, before } of files.slice(0, written))
      replaceFile(path, before, { flush: true });
    throw error;
  }
  return undefined;
}
