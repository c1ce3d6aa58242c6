import { delimiter, join } from 'node:path';
import which from 'which';
import { usageError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { installFolder, RELEASES } from './install/releases.ts';

export const PROGRAMS = {
  scarb: { name: 'scarb', variable: 'SCARB' },
  snforge: { name: 'snforge', variable: undefined },
  sierraCompiler: { name: 'universal-sierra-compiler', variable: 'UNIVERSAL_SIERRA_COMPILER' },
} as const;
export type Program = keyof typeof PROGRAMS;

/** Set by `scarb tune` or by the user's shell, these would steer a copy's builds elsewhere. */
const STEERING = new Set([
  'SCARB_ALL_FEATURES',
  'SCARB_FEATURES',
  'SCARB_MANIFEST_PATH',
  'SCARB_NO_DEFAULT_FEATURES',
  'SCARB_OUTPUT_JSON',
  'SCARB_PACKAGES_FILTER',
  'SCARB_PROFILE',
  'SCARB_TARGET_DIR',
  'SCARB_TARGET_KINDS',
  'SCARB_TARGET_NAMES',
  'SCARB_UI_VERBOSITY',
  'SNFORGE_FUZZER_SEED',
  'SNFORGE_TEST_FILTER',
  'SNFOUNDRY_CACHE',
  'CLICOLOR_FORCE',
]);

/** The environment of every child. The user's own tools come before those that `setup` put in. */
export function childEnv(env: Env): Env {
  const installed = RELEASES.map((release) => join(installFolder(release, env), 'bin'));
  return {
    ...Object.fromEntries(Object.entries(env).filter(([name]) => !STEERING.has(name))),
    PATH: [env.PATH, ...installed].filter(Boolean).join(delimiter),
    // Where calls form cycles, thread timing can change what the compiler emits.
    RAYON_NUM_THREADS: '1',
    RUST_BACKTRACE: '0',
  };
}

export function findProgram(program: Program, env: Env): string | null {
  const { name, variable } = PROGRAMS[program];
  return which.sync((variable && env[variable]) || name, {
    path: childEnv(env).PATH,
    nothrow: true,
  });
}

export function requireProgram(program: Program, env: Env): string {
  const path = findProgram(program, env);
  if (path) return path;
  const { name, variable } = PROGRAMS[program];
  if (variable && env[variable]) {
    throw usageError(
      `${variable} is set to ${env[variable]}, which is no program.`,
      `Correct it, or unset it.`,
    );
  }
  throw usageError(`${name} is not installed.`, 'Run `scarb-tune setup`, or put it on PATH.');
}
