import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  chownSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../core/errors.ts';

/** Only root may give a file away, and some file systems have no owners or modes. */
function ifAllowed(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (!['EPERM', 'EINVAL', 'ENOSYS', 'ENOTSUP'].includes(codeOf(error) ?? '')) throw error;
  }
}

function copyOwnerAndMode({ uid, gid, mode }: Stats, path: string): void {
  ifAllowed(() => chownSync(path, uid, gid));
  ifAllowed(() => chmodSync(path, mode));
}

/**
 * Writes by rename, so that a reader or a crash finds the old file or the new one, whole. A link is
 * followed, and the file keeps its owner and mode. The libraries for this job install signal
 * handlers, which the API must not do in its caller's process.
 */
export function replaceFile(path: string, data: string | Buffer, { flush = false } = {}): void {
  const old = statSync(path, { throwIfNoEntry: false });
  const target = old ? realpathSync(path) : path;
  const temporary = join(dirname(target), `.scarb-tune-${randomUUID()}`);
  try {
    writeFileSync(temporary, data, { flush, mode: old?.mode });
    if (old) copyOwnerAndMode(old, temporary);
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
