import { statSync } from 'node:fs';
import { filesIn, type Tree } from '../toolchain/tree.ts';

/** Any build or test run of the user's may write these. */
const WRITTEN_BY_TOOLS = /\/((Scarb|Cargo)\.lock$|\.snfoundry_cache\/)/;

/** Changes with every save, even with one that restores the old content. */
function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return [ino, size, mtimeNs, ctimeNs].join();
  } catch {
    return 'missing';
  }
}

/**
 * Some inputs are not copied, such as a path dependency outside the workspace, so the user can save
 * them during a run. Gives the function that lists those which were saved since this call.
 */
export function watchInPlaceFiles({ inPlace, facts }: Tree): () => string[] {
  const stamps = [...filesIn(inPlace), ...facts.absoluteFiles]
    .filter((path) => !WRITTEN_BY_TOOLS.test(path))
    .map((path) => ({ path, stamp: stampOf(path) }));
  return () => stamps.filter(({ path, stamp }) => stampOf(path) !== stamp).map(({ path }) => path);
}
