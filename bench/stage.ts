import { appendFileSync, cpSync, existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { childEnv, findProgram } from '../src/toolchain/tools.ts';

export const BIN = join(import.meta.dirname, '../dist/bin.js');
export const EXAMPLE = join(import.meta.dirname, 'example');

export const hasToolchain = () =>
  (['scarb', 'snforge', 'sierraCompiler'] as const).every((program) =>
    findProgram(program, process.env),
  );

/** Points a workspace at the snforge_std in SNFORGE_STD, if that is set, in place of the registry's. */
function useLocalStd(project: string) {
  const std = process.env.SNFORGE_STD;
  if (!std || !existsSync(join(project, 'Scarb.toml'))) return;
  appendFileSync(
    join(project, 'Scarb.toml'),
    `\n[patch.scarbs-xyz]\nsnforge_std = { path = ${JSON.stringify(resolve(std))} }\n`,
  );
}

/** A fresh copy of one of our projects, with nothing built. */
export function stage(source: string, project: string) {
  const leftovers = ['target', 'Scarb.lock', '.snfoundry_cache'];
  cpSync(source, project, {
    recursive: true,
    filter: (path) => !leftovers.includes(basename(path)),
  });
  useLocalStd(project);
  return project;
}

/** Lets plain commands find the tools that `scarb-tune setup` installed. */
export const TOOL_ENV = { PATH: childEnv(process.env).PATH };
