import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unique } from '../../core/lists.ts';
import type { Env } from '../../core/options.ts';
import { homeOf, isFile, namesIn, upwards } from '../../files/paths.ts';
import { MANIFEST } from '../manifest/read.ts';

/** In mise's order, the strongest first. */
const MISE_NAMES = [
  '.mise',
  'mise',
  'mise/config',
  '.mise/config',
  '.config/mise',
  '.config/mise/mise',
  '.config/mise/config',
];

const fragmentsIn = (folder: string): string[] =>
  namesIn(join(folder, 'conf.d'))
    .filter((name) => name.endsWith('.toml'))
    .reverse()
    .map((name) => join(folder, 'conf.d', name));

/** The files of asdf and mise in a folder and above it, the strongest first. */
function pinFilesAbove(start: string, env: Env): string[] {
  const environments = (env.MISE_ENV ?? '').split(',').filter(Boolean).reverse();
  const endings = [...environments.flatMap((name) => [`.${name}.local`, `.${name}`]), '.local', ''];
  const names = endings.flatMap((ending) => MISE_NAMES.map((name) => `${name}${ending}.toml`));
  return upwards(start)
    .flatMap((folder) => [
      ...names.map((name) => join(folder, name)),
      ...fragmentsIn(join(folder, '.config/mise')),
      join(folder, '.tool-versions'),
    ])
    .filter(isFile);
}

function globalPinFiles(env: Env): string[] {
  const home = homeOf(env);
  const mise = env.MISE_CONFIG_DIR || join(env.XDG_CONFIG_HOME || join(home, '.config'), 'mise');
  return [
    join(home, '.tool-versions'),
    ...(env.MISE_GLOBAL_CONFIG_FILE
      ? [env.MISE_GLOBAL_CONFIG_FILE]
      : ['config.local.toml', 'mise.toml', 'config.toml'].map((name) => join(mise, name))),
    ...fragmentsIn(mise),
  ].filter(isFile);
}

/** The project's pin files, and then the user's own, which apply to every folder. */
export const pinFiles = (start: string, env: Env): string[] =>
  unique([...pinFilesAbove(start, env), ...globalPinFiles(env)]);

/** In a container, the home folder can be the project's. */
export const isGlobalPin = (file: string, env: Env): boolean =>
  globalPinFiles(env).some((other) => realpathSync(other) === realpathSync(file)) &&
  !existsSync(join(dirname(file), MANIFEST));
