import { basename, join, relative } from 'node:path';
import { stringify } from 'smol-toml';
import type { z } from 'zod';
import { version } from '../../package.json';
import { unique } from '../core/lists.ts';
import { hashFile, hashOf } from '../files/hash.ts';
import type { Snapshot } from '../sandbox/snapshot.ts';
import { LOCK_FILE } from '../toolchain/manifest/read.ts';
import { withoutTune } from '../toolchain/manifest/settings.ts';
import { type Metadata, rustMacros } from '../toolchain/scarb/metadata.ts';
import { isBuildInput } from '../toolchain/sources.ts';
import { childEnv } from '../toolchain/tools.ts';
import { filesIn } from '../toolchain/tree.ts';
import type { Run, RunRequest } from './run.ts';
import type { Suite } from './tests/suite.ts';

/** Variables that the tools themselves read. */
const TOOL_VARIABLE = /^(?!SCARB_TUNE_)(SCARB|SNFORGE|SNFOUNDRY|CAIRO)_/;

export interface Store {
  /** Nothing for an entry that is missing or damaged. */
  readonly get: <T>(key: unknown, schema: z.ZodType<T>) => T | undefined;
  readonly set: (key: unknown, value: unknown) => void;
}

/** The result cache, narrowed to the entries that hold for this project as it stands. */
export interface ResultCache {
  /** A hash of the Cairo sources and the lock file, which is the same on every machine. */
  readonly sources: string;
  readonly builds: Store;
  /** Like `builds`, for entries that are too large to hold in memory. */
  readonly code: Store;
  /** For figures from tests. An entry holds while that which its tests read is unchanged. */
  readonly gas: Pick<Store, 'get'> & {
    readonly set: (key: unknown, value: unknown, reads: Suite['reads']) => void;
  };
}

async function hashFiles(
  { manifests }: Snapshot,
  root: string,
  files: { paths: readonly string[]; prefix: string },
  signal: AbortSignal,
): Promise<[path: string, hash: string][]> {
  const hashes: [string, string][] = [];
  // snforge's own cache is copied for the sake of fork tests, and changes with every run.
  for (const path of files.paths.filter((file) => !file.includes('/.snfoundry_cache/')).sort()) {
    signal.throwIfAborted();
    const manifest = manifests.get(path);
    const hash = manifest
      ? hashOf(stringify(withoutTune(manifest.table)))
      : await hashFile(join(files.prefix, path)).catch(() => 'unreadable');
    hashes.push([relative(root, path), hash]);
  }
  return hashes;
}

/** snforge fills in `$NAME` in its settings. */
const settingVariables = ({ packages }: Metadata): string[] =>
  unique(
    packages.flatMap(({ tool }) =>
      [...JSON.stringify(tool?.snforge ?? '').matchAll(/\$\{?(\w+)/g)].map(([, name = '']) => name),
    ),
  );

const under = (store: Store | undefined, prefix: string): Store => ({
  get: (key, schema) => store?.get([prefix, key], schema),
  set: (key, value) => store?.set([prefix, key], value),
});

/** Holds what is stored for the rest of the run too, so that it is there under `--no-cache`. */
function withMemory(store: Store, memory = new Map<string, unknown>()): Store {
  return {
    get: <T>(key: unknown, schema: z.ZodType<T>) =>
      (memory.get(hashOf(key)) as T | undefined) ?? store.get(key, schema),
    set(key, value) {
      memory.set(hashOf(key), value);
      store.set(key, value);
    },
  };
}

/**
 * A key holds everything that can change a figure, and nothing that only ranks or shows one. Code
 * that can read variables or files is taken to read them all, and a build script anything at all.
 */
export async function openResultCache(
  run: RunRequest & Pick<Run, 'sandbox' | 'runner' | 'seed'>,
): Promise<ResultCache> {
  const { project, options, runner, signal } = run;
  const { snapshot, metadata } = run.sandbox;
  const store = project.members.some(({ hasBuildScript }) => hasBuildScript)
    ? undefined
    : run.store;
  const hash = (paths: readonly string[], prefix: string) =>
    hashFiles(snapshot, project.root, { paths, prefix }, signal);
  const copied = await hash(filesIn(snapshot.copied), snapshot.prefix);
  const inPlace = await hash(
    store ? [...filesIn(snapshot.inPlace), ...snapshot.facts.absoluteFiles] : [],
    '/',
  );
  const files = [...copied, ...inPlace];
  const links = [...snapshot.copied, ...snapshot.inPlace].flatMap((entry) =>
    entry.kind === 'link'
      ? [[entry.path, entry.target].map((path) => relative(project.root, path))]
      : [],
  );
  const variables = Object.entries(childEnv(run.env)).sort();
  const named = settingVariables(metadata);
  const hasMacros = rustMacros(metadata).some(
    ({ name }) => !name.startsWith('snforge_scarb_plugin'),
  );

  const buildKey = hashOf({
    version,
    files: files.filter(([path]) => hasMacros || isBuildInput(path, snapshot.facts)),
    links,
    scarb: project.scarb.banner,
    variables: variables.filter(
      ([name]) => hasMacros || TOOL_VARIABLE.test(name) || named.includes(name),
    ),
    build: [options.profile, options.features],
  });
  const gasKey = hashOf({
    buildKey,
    tools: [
      runner?.name,
      runner?.snforge?.banner,
      runner?.sierraCompiler?.banner,
      runner?.fuzzingRepeats,
    ],
    tests: [options.packages, options.tests.toSorted(), options.exact, options.skip],
    run: [options.snforgeFlags, options.skipFailing, options.fastPath, run.seed],
  });
  const memory = new Map<string, unknown>();
  const gas = {
    sources: withMemory(under(store, gasKey), memory),
    files: withMemory(under(store, hashOf([gasKey, files])), memory),
    variables: withMemory(under(store, hashOf([gasKey, 'variables', variables])), memory),
    anything: withMemory(under(undefined, ''), memory),
  };
  return {
    sources: hashOf(
      copied.filter(([path]) => path.endsWith('.cairo') || basename(path) === LOCK_FILE),
    ),
    builds: withMemory(under(store, buildKey)),
    code: under(store, buildKey),
    gas: {
      get: (key, schema) =>
        gas.sources.get(key, schema) ??
        gas.files.get(key, schema) ??
        gas.variables.get(key, schema),
      set: (key, value, reads) => gas[reads].set(key, value),
    },
  };
}
