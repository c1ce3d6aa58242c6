import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { pid as ownPid } from 'node:process';
import { codeOf, messageOf, usageError } from '../core/errors.ts';
import { kernelText } from './read.ts';

function attempt<T>(action: () => T): T | undefined {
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

/** Whether `createTemp` gives folders such a name, in this run or any other. */
export const isTempName = (name: string): boolean =>
  /^scarb-tune-([\da-f]{8}-\d+|kept)-\w{6}$/.test(name);

/** A folder private to the user. Its name holds our process id, unless it is to be kept. */
export async function createTemp(parent: string, keep: boolean): Promise<string> {
  const prefix = `scarb-tune-${pidSpace()}`;
  removeAbandoned(parent, prefix);
  try {
    const name = keep ? 'scarb-tune-kept-' : `${prefix}-${ownPid}-`;
    return await mkdtemp(join(realpathSync(parent), name));
  } catch (error) {
    throw usageError(
      `Cannot make a temporary folder in ${parent}: ${messageOf(error)}.`,
      'Point TMPDIR at a writable folder that has free space.',
    );
  }
}
