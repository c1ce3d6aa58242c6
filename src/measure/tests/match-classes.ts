import { join } from 'node:path';
import { nameOf } from '../../core/classes.ts';
import { unique } from '../../core/lists.ts';
import { readSierra } from '../../toolchain/scarb/classes.ts';
import type { ClassSwap } from './build.ts';

export interface ClassMatch {
  /** For the file of each test class, the name of the deployable class that is the same. */
  readonly names: ReadonlyMap<string, string>;
  /** The paths of the contracts that the test build compiles differently. */
  readonly differing: readonly string[];
  /** The paths of the contracts that only the test build has. */
  readonly testOnly: readonly string[];
}

/** Compares the contracts of the current setting's test build with its deployable classes. */
export async function matchClasses({
  build,
  contracts,
  currentClasses,
}: Omit<ClassSwap, 'deployable'>): Promise<ClassMatch> {
  const names = new Map<string, string>();
  const [differing, testOnly]: [string[], string[]] = [[], []];
  for (const { path, sierra } of contracts) {
    const { hash } = await readSierra(join(build.folder, sierra));
    const deployable = currentClasses.filter((built) => built.path === path);
    const same = deployable.find((built) => built.hash === hash);
    if (same) names.set(sierra, nameOf(same));
    else (deployable.length > 0 ? differing : testOnly).push(path);
  }
  return { names, differing: unique(differing).sort(), testOnly: unique(testOnly) };
}
