import { basename, join, relative } from 'node:path';
import { partition } from 'es-toolkit';
import { stringify } from 'smol-toml';
import type { z } from 'zod';
import type { Emit } from '../core/events.ts';
import { once, unique } from '../core/lists.ts';
import { canonicalJson, listed, sortedBy } from '../core/text.ts';
import { hashFile, hashOf } from '../files/hash.ts';
import type { Sandbox, SandboxRequest } from '../sandbox/sandbox.ts';
import type { Snapshot } from '../sandbox/snapshot.ts';
import { LOCK_FILE } from '../toolchain/manifest/read.ts';
import { withoutTune } from '../toolchain/manifest/settings.ts';
import { isRustSource, readsOnlyItsInput } from '../toolchain/scarb/macro-inputs.ts';
import { contractMacros, type Metadata } from '../toolchain/scarb/metadata.ts';
import { isBuildInput } from '../toolchain/sources.ts';
import { childEnv } from '../toolchain/tools.ts';
import { filesIn } from '../toolchain/tree.ts';

/** Variables that the tools themselves read. */
const TOOL_VARIABLE = /^(?!SCARB_TUNE_)(SCARB|SNFORGE|SNFOUNDRY|CAIRO)_/;

export interface Store {
  /** Undefined for an entry that is missing or damaged. */
  readonly get: <T>(key: unknown, schema: z.ZodType<T>) => T | undefined;
  readonly set: (key: unknown, value: unknown) => void;
}

/** What the results of tests depend on. */
type TestInputs = 'sources' | 'files' | 'variables' | 'anything';

/** The result cache, narrowed to the entries that hold for this project as it stands. */
export interface ResultCache {
  /** A hash of the Cairo sources and the lock file, which is the same on every machine. */
  readonly sources: string;
  /** A hash of everything that a build depends on, and of the tools and settings that the tests run with. */
  readonly inputs: string;
  /** A hash of all the project's files, any of which a test might read. */
  readonly files: string;
  readonly builds: Store;
  /** Like `builds`, for entries that are too large to hold in memory. */
  readonly code: Store;
  /** For test runs whose keys hold their compiled code, and so outlast an edit of the Cairo sources. */
  readonly runs: Store;
  /** For figures from tests. An entry is valid while everything that its tests read is unchanged. */
  readonly tests: Pick<Store, 'get'> & {
    readonly set: (key: unknown, value: unknown, reads: TestInputs) => void;
  };
}

async function hashFiles(
  { manifests }: Snapshot,
  nameOf: (path: string) => string,
  files: { paths: readonly string[]; prefix: string },
  signal: AbortSignal,
): Promise<[path: string, hash: string][]> {
  const hashes: [string, string][] = [];
  // snforge's own cache is copied for the sake of fork tests, and changes with every run.
  for (const path of files.paths.filter((file) => !file.includes('/.snfoundry_cache/'))) {
    signal.throwIfAborted();
    const manifest = manifests.get(path);
    const hash = manifest
      ? hashOf(stringify(withoutTune(manifest.table)))
      : await hashFile(join(files.prefix, path)).catch(() => 'unreadable');
    hashes.push([nameOf(path), hash]);
  }
  return sortedBy(hashes, ([name]) => name);
}

/** snforge fills in `$NAME` in its settings. */
const settingVariables = ({ packages }: Metadata): string[] =>
  unique(
    packages.flatMap(({ tool }) =>
      [...JSON.stringify(tool?.snforge ?? '').matchAll(/\$\{?(\w+)/g)].map(([, name = '']) => name),
    ),
  );

const under = (store: Store | undefined, prefix: string): Store => ({
  get: (key, schema) => store?.get([prefix, canonicalJson(key)], schema),
  set: (key, value) => store?.set([prefix, canonicalJson(key)], value),
});

/** Stops storing once an input has been saved, since the keys then describe other files than were built. */
function whileInputsAreUnchanged(store: Store, { savedInputs }: Sandbox, emit: Emit): Store {
  const warn = once(() => {
    const text = `${listed(savedInputs())} changed during the run, so the figures may mix the old and the new code. Run again.`;
    emit({ kind: 'warning', text });
  });
  return {
    get: store.get,
    set: (key, value) => (savedInputs().length > 0 ? warn() : store.set(key, value)),
  };
}

/** A store that lasts as long as the command. */
export function memoryStore(): Store {
  const entries = new Map<string, unknown>();
  return {
    get: (key, schema) =>
      entries.has(hashOf(key)) ? schema.parse(entries.get(hashOf(key))) : undefined,
    set: (key, value) => void entries.set(hashOf(key), value),
  };
}

/** Holds what is stored for the rest of the run too, so that it is there under `--no-cache`. */
function withMemory(store: Store, memory = new Map<string, unknown>()): Store {
  return {
    get: <T>(key: unknown, schema: z.ZodType<T>) =>
      (memory.get(canonicalJson(key)) as T | undefined) ?? store.get(key, schema),
    set(key, value) {
      memory.set(canonicalJson(key), value);
      store.set(key, value);
    },
  };
}

/**
 * A key holds everything that can change a figure, and nothing that only ranks or shows one. Code
 * that can read variables or files is assumed to read them all, and a build script to read anything.
 * `testSettings` is everything that decides which tests run, and how.
 */
export async function openResultCache(
  request: SandboxRequest & { readonly checkoutPrefix?: string },
  sandbox: Sandbox,
  shared: Store | undefined,
  testSettings: unknown,
): Promise<ResultCache> {
  const { project, options, env, signal, emit } = request;
  const { parallelCompiler = false, checkoutPrefix = '' } = request;
  const { snapshot, metadata } = sandbox;
  const hasBuildScript = project.members.some((member) => member.hasBuildScript);
  const store =
    shared && !hasBuildScript ? whileInputsAreUnchanged(shared, sandbox, emit) : undefined;
  // The base of the gate lies in a temporary folder, and gets the keys that it had as the user's checkout.
  const asUsers = (path: string): string =>
    path.startsWith(checkoutPrefix) ? path.slice(checkoutPrefix.length) : path;
  const nameOf = (path: string): string => relative(asUsers(project.root), asUsers(path));
  const hash = (paths: readonly string[], prefix: string) =>
    hashFiles(snapshot, nameOf, { paths, prefix }, signal);
  const copied = await hash(filesIn(snapshot.copied), snapshot.prefix);
  const inPlace = await hash(
    store ? [...filesIn(snapshot.inPlace), ...snapshot.facts.absoluteFiles] : [],
    '/',
  );
  const files = [...copied, ...inPlace];
  const links = [...snapshot.copied, ...snapshot.inPlace].flatMap((entry) =>
    entry.kind === 'link' ? [[entry.path, entry.target].map(nameOf)] : [],
  );
  const variables = Object.entries(childEnv(env)).sort();
  const named = settingVariables(metadata);
  const macros = contractMacros(metadata);
  const arePure = await Promise.all(macros.map(({ root }) => readsOnlyItsInput(root)));
  const macrosReadAll = arePure.includes(false);
  const isInput = (path: string): boolean =>
    macrosReadAll ||
    isBuildInput(path, snapshot.facts) ||
    (macros.length > 0 && isRustSource(path));

  const [cairoFiles, otherInputs] = partition(
    files.filter(([path]) => isInput(path)),
    ([path]) => path.endsWith('.cairo'),
  );
  const settingsKey = hashOf({
    files: otherInputs,
    links,
    scarb: project.scarb.banner,
    variables: variables.filter(
      ([name]) => macrosReadAll || TOOL_VARIABLE.test(name) || named.includes(name),
    ),
    build: [options.profile, options.features, parallelCompiler],
  });
  const buildKey = hashOf([settingsKey, cairoFiles]);
  const testKey = hashOf([buildKey, testSettings]);
  const memory = new Map<string, unknown>();
  const gas = {
    sources: withMemory(under(store, testKey), memory),
    files: withMemory(under(store, hashOf([testKey, files])), memory),
    variables: withMemory(under(store, hashOf([testKey, 'variables', variables])), memory),
    anything: withMemory(under(undefined, ''), memory),
  };
  return {
    sources: hashOf(
      copied.filter(([path]) => path.endsWith('.cairo') || basename(path) === LOCK_FILE),
    ),
    inputs: testKey,
    files: hashOf(files),
    builds: withMemory(under(store, buildKey)),
    code: under(store, buildKey),
    runs: under(store, hashOf([settingsKey, testSettings])),
    tests: {
      get: (key, schema) =>
        gas.sources.get(key, schema) ??
        gas.files.get(key, schema) ??
        gas.variables.get(key, schema),
      set: (key, value, reads) => gas[reads].set(key, value),
    },
  };
}
