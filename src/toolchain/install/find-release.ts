import { usageError } from '../../core/errors.ts';
import { fits } from '../pins/pin.ts';
import { archiveName, assetPath, type Platform, type Release } from './releases.ts';
import { HttpError, type Server } from './server.ts';

/** Ends the search on a server that answers for any path. */
const MOST_PATCHES = 30;

const exists = (release: Release, server: Server, platform: Platform): Promise<boolean> =>
  server.request('HEAD', assetPath(release, archiveName(release, platform)), (response) => {
    if (!response.ok && response.status !== 404) throw new HttpError(response.status);
    return response.ok;
  });

/**
 * The release that a pin stands for. A mirror has no list of releases, so for `2.15` we ask for one
 * patch after another, until three in a row are missing.
 */
export async function findRelease(
  usual: Release,
  pinned: string,
  server: Server,
  platform: Platform,
): Promise<Release> {
  const at = (version: string): Release => ({ ...usual, tag: `v${version}` });
  const parts = pinned.split('.').length;
  if (parts > 2) return at(pinned);
  if (parts === 1 && fits(usual.tag.slice(1), pinned)) return usual;

  let newest = -1;
  for (let patch = 0; parts === 2 && patch <= Math.min(newest + 3, MOST_PATCHES); patch += 1) {
    if (await exists(at(`${pinned}.${patch}`), server, platform)) newest = patch;
  }
  if (newest >= 0) return at(`${pinned}.${newest}`);
  throw usageError(
    `Found no release ${pinned} of ${usual.name}.`,
    `Pin a full version, such as ${usual.tag.slice(1)}.`,
  );
}
