import { usageError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { type Controls, exitedWith, run } from '../process/run.ts';
import { childEnv, type Program, PROGRAMS, requireProgram } from './tools.ts';
import { requireVersion } from './versions.ts';

export interface Tool {
  readonly path: string;
  readonly version: string;
  /** All that `--version` prints after the tool's name. */
  readonly banner: string;
}

/** Asks in `cwd`, since a version manager picks the version by folder. */
export async function openTool(
  program: Program,
  cwd: string,
  env: Env,
  controls: Controls,
): Promise<Tool> {
  const { name } = PROGRAMS[program];
  const path = requireProgram(program, env);
  const finished = await run(
    { file: path, args: ['--version'], cwd, env: childEnv(env) },
    controls,
  );
  const [, banner, version] =
    new RegExp(`^${name} ((\\d+\\.\\d+\\.\\d+\\S*)[^]*)`, 'm').exec(finished.stdout) ?? [];
  if (!exitedWith(finished, 0) || !banner || !version) {
    throw usageError(
      `${path} did not tell its version.`,
      'Install the version that your .tool-versions names, or run `scarb-tune setup`.',
      finished.output,
    );
  }
  requireVersion(name, version);
  return { path, version, banner: banner.trimEnd() };
}
