import { existsSync, readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { vi } from 'vitest';

export const isRunning = (pid) =>
  /^\s*[^Z\s]/.test(execaSync({ reject: false })`ps -o stat= -p ${pid}`.stdout);

/** Shell that notes its own id and a child's in `file`, and hangs. Neither of them ends on SIGTERM. */
export const hang = (file) =>
  `trap '' TERM; sleep 600 & echo $$ $! > '${file}.new'; mv '${file}.new' '${file}'; wait`;

export async function hanging(file) {
  await vi.waitUntil(() => existsSync(file), { timeout: 120_000 });
  return readFileSync(file, 'utf8').trim().split(' ');
}
