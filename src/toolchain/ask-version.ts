import { TuneError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { type Controls, exitedWith, run } from '../process/run.ts';
import { requireFinished } from './failure.ts';
import { isManaged, isShim, resolveShim } from './pins/shims.ts';
import { childEnv } from './tools.ts';

export interface WorkingTool {
  readonly kind: 'working';
  readonly path: string;
  readonly version: string;
  readonly banner: string;
  /** A version manager chose it. */
  readonly managed: boolean;
}

export type Answer =
  WorkingTool | { readonly kind: 'broken'; readonly path: string; readonly output: string };

/** Asks in `cwd`, since a version manager picks the version by folder. */
export async function askVersion(
  name: string,
  file: string,
  { cwd, env, controls }: { cwd: string; env: Env; controls: Controls },
): Promise<Answer> {
  const broken = (output: string): Answer => ({ kind: 'broken', path: file, output });
  try {
    const shim = isShim(file);
    const real = shim ? await resolveShim(file, cwd, childEnv(env), controls) : { path: file };
    if ('refusal' in real) return broken(real.refusal);
    const finished = await run(
      { file: real.path, args: ['--version'], cwd, env: childEnv(env) },
      controls,
    );
    // A crash shows that the program is broken. Being stopped from outside does not.
    if (finished.kind === 'killed' && ['SIGKILL', 'SIGTERM'].includes(finished.signal))
      requireFinished(`${name} --version`, finished);
    const [, banner, version] =
      new RegExp(`^${name} ((\\d+\\.\\d+\\.\\d+\\S*)[^]*)`, 'm').exec(finished.data) ?? [];
    if (!exitedWith(finished, 0) || !banner || !version) return broken(finished.output);
    const managed = isManaged(file);
    // Scarb hashes its banner, and up to 2.12 that has a line end of its own before the printed one.
    return {
      kind: 'working',
      path: real.path,
      version,
      banner: banner.replace(/\n$/, ''),
      managed,
    };
  } catch (error) {
    // The program cannot even be started.
    if (error instanceof TuneError && error.code !== 'machine') return broken(error.message);
    throw error;
  }
}
