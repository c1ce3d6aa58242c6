import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import which from 'which';
import type { Env } from '../../core/options.ts';
import { isFile } from '../../files/paths.ts';
import { type Controls, exitedWith, run } from '../../process/run.ts';

/** mise's shims are links to mise itself. asdf's are scripts, in a folder of that name. */
const isMise = (path: string): boolean => basename(realpathSync(path)) === 'mise';

export const isShim = (path: string): boolean =>
  basename(dirname(path)) === 'shims' || isMise(path);

/** Once activated, mise puts the folder of the chosen version itself on PATH. */
export const isManaged = (path: string): boolean => isShim(path) || path.includes('/installs/');

function managerOf(shim: string, env: Env): string | null {
  if (isMise(shim)) return realpathSync(shim);
  const beside = join(dirname(shim), '../bin/asdf');
  return isFile(beside) ? beside : which.sync('asdf', { path: env.PATH, nothrow: true });
}

/**
 * The program that a shim runs in `cwd`, or else its manager's words. A shim picks by folder, so in
 * a copy it could run another version; and running mise's would start a download.
 */
export async function resolveShim(
  shim: string,
  cwd: string,
  env: Env,
  controls: Controls,
): Promise<{ path: string } | { refusal: string }> {
  const manager = managerOf(shim, env);
  if (!manager) return { path: shim };
  const finished = await run(
    { file: manager, args: ['which', basename(shim)], cwd, env: { ...env, MISE_OFFLINE: '1' } },
    controls,
  );
  const path = finished.data.trim();
  return exitedWith(finished, 0) && isAbsolute(path) && isFile(path)
    ? { path }
    : { refusal: finished.output };
}
