import { appendFileSync, cpSync, existsSync, readFileSync } from 'node:fs';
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

/** Points a workspace at the checkout in OPENZEPPELIN, if that is set, in place of the one on GitHub. */
function useLocalOpenZeppelin(project: string) {
  const [checkout, manifest] = [process.env.OPENZEPPELIN, join(project, 'Scarb.toml')];
  if (!checkout || !existsSync(manifest)) return;
  const used = [
    ...readFileSync(manifest, 'utf8').matchAll(/^openzeppelin_(\w+) = \{ git = (".*?")/gm),
  ];
  const patches = used.map(
    ([, name]) =>
      `openzeppelin_${name} = { path = ${JSON.stringify(resolve(checkout, 'packages', name))} }\n`,
  );
  if (used.length > 0) appendFileSync(manifest, `\n[patch.${used[0][2]}]\n${patches.join('')}`);
}

/** A fresh copy of one of our projects, with nothing built. */
export function stage(source: string, project: string) {
  const leftovers = ['target', 'Scarb.lock', '.snfoundry_cache'];
  cpSync(source, project, {
    recursive: true,
    filter: (path) => !leftovers.includes(basename(path)),
  });
  useLocalStd(project);
  useLocalOpenZeppelin(project);
  return project;
}

/** Lets plain commands find the tools that `scarb-tune setup` installed. */
export const TOOL_ENV = { PATH: childEnv(process.env).PATH };
