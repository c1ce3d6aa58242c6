import { join } from 'node:path';
import rcompare from 'semver/functions/rcompare.js';
import valid from 'semver/functions/valid.js';
import type { Env } from '../../core/options.ts';
import { homeOf, isFile, namesIn } from '../../files/paths.ts';
import { type Release, toolchainFolder } from '../install/releases.ts';
import { type Choice, fits } from './pin.ts';

interface Installed {
  readonly version: string;
  readonly folder: string;
}

const bySetup = (tool: string, env: Env): Installed[] =>
  namesIn(toolchainFolder(env))
    .filter((name) => name.startsWith(`${tool}-v`))
    .map((name) => ({
      version: name.slice(`${tool}-v`.length),
      folder: join(toolchainFolder(env), name),
    }));

/** Both keep `installs/TOOL/VERSION`. mise spells a backend out, as `ubi-software-mansion-scarb`. */
function byManagers(tool: string, env: Env): Installed[] {
  const home = homeOf(env);
  const mise = env.MISE_DATA_DIR || join(env.XDG_DATA_HOME || join(home, '.local/share'), 'mise');
  const asdf = env.ASDF_DATA_DIR || join(home, '.asdf');
  return [env.MISE_INSTALLS_DIR || join(mise, 'installs'), join(asdf, 'installs')]
    .flatMap((installs) =>
      namesIn(installs)
        .filter((name) => name === tool || name.endsWith(`-${tool}`))
        .map((name) => join(installs, name)),
    )
    .flatMap((parent) =>
      namesIn(parent).map((name) => ({
        version: name.replace(/^v/, ''),
        folder: join(parent, name),
      })),
    );
}

/** The programs on this machine that answer to a choice, on PATH or not, the newest first. */
export function findInstalled({ name, program }: Release, choice: Choice, env: Env): string[] {
  const folders =
    choice.kind === 'version'
      ? [...byManagers(name, env), ...bySetup(name, env)]
          .filter(({ version }) => valid(version) && fits(version, choice.version))
          .sort((a, b) => rcompare(a.version, b.version))
          .map(({ folder }) => folder)
      : choice.kind === 'folder'
        ? [choice.folder]
        : [];
  return folders
    .flatMap((folder) => [join(folder, 'bin', program), join(folder, program)])
    .filter(isFile);
}
