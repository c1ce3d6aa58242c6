import { createHash } from 'node:crypto';
import { chmodSync, mkdtempSync, readdirSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { pid as ownPid } from 'node:process';
import { codeOf, messageOf, usageError } from '../core/errors.ts';
import { onExit } from './on-exit.ts';
import { kernelText } from './read.ts';

export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Containers can share a temporary folder, and there a process id says nothing about another's. */
const pidSpace = (): string =>
  createHash('sha256')
    .update(hostname() + (attempt(() => readlinkSync('/proc/self/ns/pid')) ?? ''))
    .digest('hex')
    .slice(0, 8);

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
  return !/\) Z /.test(kernelText(`/proc/${pid}/stat`));
}

export function remove(path: string): void {
  const wipe = (): void => rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  try {
    wipe();
  } catch {
    // A test or a build script may have left a folder that cannot be written to.
    makeWritable(path);
    wipe();
  }
}

function makeWritable(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) makeWritable(join(folder, entry.name));
  }
}

/** Removes what killed runs left behind. Another user's folders resist, and are left. */
function removeAbandoned(parent: string, prefix: string): void {
  for (const name of attempt(() => readdirSync(parent)) ?? []) {
    const pid = new RegExp(`^${prefix}-(\\d+)-`).exec(name)?.[1];
    if (pid && !isAlive(Number(pid))) attempt(() => remove(join(parent, name)));
  }
}

/** Whether `withTemp` gives folders such a name, in this run or any other. */
export const isTempName = (name: string): boolean =>
  /^scarb-tune-([\da-f]{8}-\d+|kept)-\w{6}$/.test(name);

function createTemp(parent: string, keep: boolean): string {
  const prefix = `scarb-tune-${pidSpace()}`;
  removeAbandoned(parent, prefix);
  try {
    const name = keep ? 'scarb-tune-kept-' : `${prefix}-${ownPid}-`;
    return mkdtempSync(join(realpathSync(parent), name));
  } catch (error) {
    throw usageError(
      `Cannot make a temporary folder in ${parent}: ${messageOf(error)}.`,
      'Point TMPDIR at a writable folder that has free space.',
    );
  }
}

/**
 * Gives `use` a folder that is private to the user. Unless it is to be kept, its name holds our
 * process id, and it is removed afterwards, even if the process exits first.
 */
export async function withTemp<T>(
  parent: string,
  keep: boolean,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = createTemp(parent, keep);
  if (keep) return use(folder);
  // A job that is being killed can still write a file, which fails the first attempt.
  const { forget } = onExit('rm -rf "$1" || { sleep 1; rm -rf "$1"; }', folder);
  try {
    return await use(folder);
  } finally {
    remove(folder);
    forget();
  }
}
