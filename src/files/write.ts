import { access, constants, mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { messageOf, usageError } from '../core/errors.ts';

/** Writes by rename, so that a reader or a crash finds the old file or the new one, whole. */
export async function writeWhole(
  path: string,
  data: string | Buffer,
  fsync = false,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFileAtomic(path, data, { fsync });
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
