import { delimiter, dirname, resolve } from 'node:path';
import which from 'which';
import { usageError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { installedProgram, RELEASES } from './install/releases.ts';

export const PROGRAMS = {
  scarb: { name: 'scarb', variable: 'SCARB' },
  snforge: { name: 'snforge', variable: undefined },
  sierraCompiler: { name: 'universal-sierra-compiler', variable: 'UNIVERSAL_SIERRA_COMPILER' },
} as const;
export type Program = keyof typeof PROGRAMS;

/** Set by `scarb tune` or by the user's shell, these would steer a copy's builds elsewhere. */
const REDIRECTING_VARIABLES = new Set([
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

/** The shell's own differ from one call to the next, and the mirror can hold a password. */
const UNSHARED_VARIABLES = new Set(['_', 'OLDPWD', 'PWD', 'SHLVL', 'SCARB_TUNE_MIRROR']);

/** The environment of every child. The user's own tools come before those that `setup` put in. */
export function childEnv(env: Env): Env {
  const installed = Object.values(RELEASES).map((release) =>
    dirname(installedProgram(release, env)),
  );
  const kept = Object.entries(env).filter(
    ([name]) => !REDIRECTING_VARIABLES.has(name) && !UNSHARED_VARIABLES.has(name),
  );
  return {
    // The tools' allocator would give freed memory back, which the kernel then has to clear again.
    MIMALLOC_PURGE_DELAY: '-1',
    ...Object.fromEntries(kept),
    PATH: [env.PATH, ...installed].filter(Boolean).join(delimiter),
    // Where calls form cycles, thread timing can change what the compiler emits.
    RAYON_NUM_THREADS: '1',
    RUST_BACKTRACE: '0',
  };
}

function variableOf(program: Program, env: Env): string | undefined {
  const { variable } = PROGRAMS[program];
  return (variable && env[variable]) || undefined;
}

/** Looks no further than the program's variable and PATH: `openTool` is what minds the pins. */
export function findProgram(program: Program, env: Env): string | null {
  const name = variableOf(program, env) ?? PROGRAMS[program].name;
  const path = which.sync(name, { path: childEnv(env).PATH, nothrow: true });
  return path && resolve(path);
}

export const isStartedByScarb = (env: Env): boolean =>
  Boolean(env.SCARB_MANIFEST_PATH && env.SCARB_UI_VERBOSITY);

/** `scarb tune` sets SCARB to the Scarb that was typed, which is no wish to overrule a pin. */
const isSetByScarb = (program: Program, env: Env): boolean =>
  program === 'scarb' && Boolean(env.SCARB) && isStartedByScarb(env);

/** The program that the user has named in its variable. */
export function findOverride(program: Program, env: Env): string | undefined {
  const value = variableOf(program, env);
  if (!value || isSetByScarb(program, env)) return undefined;
  const path = findProgram(program, env);
  if (path) return path;
  throw usageError(
    `${PROGRAMS[program].variable ?? ''} is set to ${value}, which is not an executable file.`,
    `Correct it, or unset it.`,
  );
}

/** Every program of that name on the user's PATH, in its order. */
export function findOnPath(program: Program, env: Env): string[] {
  const typed = isSetByScarb(program, env) ? findProgram(program, env) : null;
  const all = env.PATH
    ? which.sync(PROGRAMS[program].name, { path: env.PATH, all: true, nothrow: true })
    : null;
  return typed ? [typed] : (all ?? []).map((path) => resolve(path));
}
