import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { upwards } from '../files/paths.ts';
import { toPatch } from '../render/layout/patch.ts';

/** A patch for `git apply`. Its paths start at `folder`: the top of the repository, or else `root`. */
export function patchFor(
  root: string,
  files: readonly { path: string; before: Buffer; after: Buffer }[],
): { text: string; folder: string } {
  const folder = upwards(root).find((above) => existsSync(join(above, '.git'))) ?? root;
  const text = toPatch(files.map((file) => ({ ...file, file: relative(folder, file.path) })));
  return { text, folder };
}
