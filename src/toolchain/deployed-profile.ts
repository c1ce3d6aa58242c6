import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { TuneError, usageError } from '../core/errors.ts';
import type { Env, ProfileChoice } from '../core/options.ts';
import { isFile, isInside, upwards } from '../files/paths.ts';
import { readManifest, tableAt } from './manifest/read.ts';
import type { Project } from './scarb/project.ts';

const SNCAST_FILE = 'snfoundry.toml';

/** What `sncast declare` builds with, if the nearest snfoundry.toml says so. */
async function sncastProfile(folder: string, env: Env): Promise<ProfileChoice | undefined> {
  const path = upwards(folder)
    .map((above) => join(above, SNCAST_FILE))
    .find(isFile);
  if (path === undefined) return undefined;
  const { table } = await readManifest(path).catch((error: unknown) => {
    // The quoted lines could hold the key of a node.
    throw error instanceof TuneError
      ? usageError(error.message, `${error.fix} Or pass --profile.`)
      : error;
  });
  const value = tableAt(table, 'sncast', 'default')['scarb-profile'];
  if (value === undefined) return undefined;
  // sncast reads `$NAME` and `${NAME}` from the environment.
  const profile =
    typeof value === 'string' && value.startsWith('$') ? env[value.replace(/[${}]/g, '')] : value;
  if (typeof profile === 'string' && profile)
    return { profile, reason: `sncast declares from it, as ${relative(folder, path)} says` };
  throw usageError(
    `scarb-profile in ${path} is not a profile's name, or names a variable that is not set.`,
    'Correct it, or pass --profile.',
  );
}

/** The profile whose classes reach the network. */
export async function deployedProfile(
  project: Project,
  cwd: string,
  env: Env,
): Promise<ProfileChoice> {
  const here = realpathSync(cwd);
  const ofSncast = await sncastProfile(isInside(project.folder, here) ? here : project.folder, env);
  if (ofSncast) return ofSncast;
  return project.members.some(({ usesDojo }) => usesDojo)
    ? { profile: 'dev', reason: 'this is a Dojo project, and sozo migrates from it' }
    : { profile: 'release', reason: 'sncast declares from it by default' };
}
