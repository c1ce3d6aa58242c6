import { existsSync } from 'node:fs';
import { mkdir, readFile, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { extract, ReadEntry } from 'tar';
import { messageOf, usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { hashFile } from '../../files/hash.ts';
import { remove, withTemp } from '../../files/temp.ts';
import { requireWritable } from '../../files/write.ts';
import { download, type OnBytes } from './download.ts';
import {
  archiveName,
  assetPath,
  installedProgram,
  installFolder,
  type Platform,
  type Release,
} from './releases.ts';
import type { Server } from './server.ts';

const RETRY =
  'Nothing was installed from it. Run `scarb-tune setup` again, and check SCARB_TUNE_MIRROR if it is set.';

export const isInstalled = (release: Release, env: Env): boolean =>
  existsSync(installedProgram(release, env));

async function verify(archive: string, name: string, checksums: string): Promise<void> {
  const published = (await readFile(checksums, 'utf8'))
    .split('\n')
    .map((line) => line.trim().split(/\s+\*?(?:\.\/)?/))
    .find(([, file]) => file === name)?.[0];
  if (!published) throw usageError(`The published checksums do not list ${name}.`, RETRY);
  if (published.toLowerCase() !== (await hashFile(archive))) {
    throw usageError(`${name} does not match its published checksum.`, RETRY);
  }
}

/** Takes plain files and folders only, and none that would land outside `folder`. */
async function unpack(
  archive: string,
  name: string,
  folder: string,
  program: string,
): Promise<void> {
  const unsafe: string[] = [];
  try {
    await mkdir(folder);
    await extract({
      file: archive,
      cwd: folder,
      strip: 1,
      strict: true,
      preserveOwner: false,
      filter: (path, entry) => {
        const plain = entry instanceof ReadEntry && ['File', 'Directory'].includes(entry.type);
        const safe = plain && !path.startsWith('/') && !path.split('/').includes('..');
        if (!safe) unsafe.push(path);
        return safe;
      },
    });
    if (unsafe[0]) throw new Error(`${unsafe[0]} is a link or leads out of its folder`);
    if (!existsSync(join(folder, 'bin', program))) throw new Error(`it holds no bin/${program}`);
  } catch (error) {
    throw usageError(`Cannot unpack ${name}: ${messageOf(error)}.`, RETRY);
  }
}

/** The release appears by one rename, so that no half of it is ever found. */
export async function install(
  release: Release,
  { env, platform, server }: { env: Env; platform: Platform; server: Server },
  onBytes: OnBytes,
): Promise<void> {
  const name = archiveName(release, platform);
  const home = installFolder(release, env);
  await requireWritable(dirname(home), 'Point SCARB_TUNE_CACHE at a folder that you can write to.');
  await withTemp(dirname(home), false, async (stage) => {
    const [archive, checksums, unpacked] = [
      join(stage, name),
      join(stage, 'checksums'),
      join(stage, 'unpacked'),
    ];
    await download(server, assetPath(release, name), archive, onBytes);
    if (release.checksums) {
      await download(server, assetPath(release, release.checksums), checksums);
      await verify(archive, name, checksums);
    }
    await unpack(archive, name, unpacked, release.program);
    // Another run may have finished first.
    if (isInstalled(release, env)) return;
    remove(home);
    await rename(unpacked, home);
  });
}
