import gte from 'semver/functions/gte.js';
import { usageError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { type Controls, exitedWith, run } from '../process/run.ts';
import { childEnv, type Program, PROGRAMS, requireProgram } from './tools.ts';

/** Those that snforge itself asks for, and the first snforge whose output we read. */
const OLDEST = {
  scarb: '2.13.1',
  snforge: '0.50.0',
  snforge_std: '0.50.0',
  'universal-sierra-compiler': '2.0.0',
};

export interface Tool {
  readonly path: string;
  readonly version: string;
  /** All that `--version` prints after the tool's name. */
  readonly banner: string;
}

/** A nightly or a release candidate counts as the release that it leads to. */
export const atLeast = (version: string, oldest: string): boolean =>
  gte(/^\d+\.\d+\.\d+/.exec(version)?.[0] ?? '0.0.0', oldest);

export function requireVersion(name: keyof typeof OLDEST, version: string): void {
  if (atLeast(version, OLDEST[name])) return;
  throw usageError(
    `${name} ${version} is too old: scarb-tune needs ${OLDEST[name]} or later.`,
    name === 'snforge_std'
      ? 'Raise its version in Scarb.toml.'
      : 'Upgrade it, or take it off PATH and run `scarb-tune setup`.',
  );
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
