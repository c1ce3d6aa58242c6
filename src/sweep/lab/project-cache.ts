import { basename, join, relative } from 'node:path';
import { stringify } from 'smol-toml';
import type { z } from 'zod';
import { version } from '../../../package.json';
import { hashFile, hashOf } from '../../files/hash.ts';
import { LOCK_FILE } from '../../toolchain/manifest/read.ts';
import { withoutTune } from '../../toolchain/manifest/settings.ts';
import { filesIn } from '../../toolchain/tree.ts';
import type { Lab } from './lab.ts';

/** Variables that the tools themselves read, and that can change a figure. */
const TOOL_VARIABLES = ['SNFORGE_IGNORE_FORK_TESTS', 'SNFORGE_BACKTRACE', 'SCARB_NO_PROC_MACROS'];

/** The result cache, narrowed to the entries that hold for this project as it stands. */
export interface ProjectCache {
  /** A hash of the Cairo sources and the lock file, which is the same on every machine. */
  readonly sources: string;
  readonly recall: <T>(what: unknown, schema: z.ZodType<T>) => T | undefined;
  readonly keep: (what: unknown, value: unknown) => void;
}

async function hashFiles(
  { snapshot, project, signal }: Lab,
  paths: readonly string[],
  prefix: string,
): Promise<string[][]> {
  const hashes: string[][] = [];
  // snforge's own cache is copied for the sake of fork tests, and changes with every run.
  for (const path of paths.filter((file) => !file.includes('/.snfoundry_cache/')).sort()) {
    signal.throwIfAborted();
    const manifest = snapshot.manifests.get(path);
    const hash = manifest
      ? hashOf(stringify(withoutTune(manifest.table)))
      : await hashFile(join(prefix, path)).catch(() => 'unreadable');
    hashes.push([relative(project.root, path), hash]);
  }
  return hashes;
}

/** The key holds everything that can change a figure, and nothing that only ranks or shows one. */
export async function openProjectCache(lab: Lab): Promise<ProjectCache> {
  const { snapshot, options, testing, cache } = lab;
  const copied = await hashFiles(lab, filesIn(snapshot.copied), snapshot.prefix);
  const key = hashOf({
    version,
    copied,
    inPlace: cache && (await hashFiles(lab, snapshot.inPlace, '/')),
    tools: [lab.project.scarb, testing?.snforge, testing?.sierraCompiler].map(
      (tool) => tool?.banner,
    ),
    variables: [...TOOL_VARIABLES, ...snapshot.facts.variables].map((name) => lab.env[name]),
    build: [options.profile, options.features, options.packages],
    tuning: [options.contracts.toSorted(), options.scope, options.fastPath],
    tests: [options.tests.toSorted(), options.exact, options.skip, options.snforgeFlags, lab.seed],
  });
  return {
    sources: hashOf(
      copied.filter(([path = '']) => path.endsWith('.cairo') || basename(path) === LOCK_FILE),
    ),
    recall: (what, schema) => cache?.get([key, what], schema),
    keep: (what, value) => cache?.set([key, what], value),
  };
}
