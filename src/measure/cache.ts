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
import { childEnv } from '../toolchain/tools.ts';
import { filesIn } from '../toolchain/tree.ts';
import type { Run, Store } from './run.ts';
import type { Suite } from './tests/suite.ts';

/** Variables that the tools themselves read. */
const TOOL_VARIABLE = /^(?!SCARB_TUNE_)(SCARB|SNFORGE|SNFOUNDRY|CAIRO)_/;

export interface Entries {
  readonly get: <T>(what: unknown, schema: z.ZodType<T>) => T | undefined;
  readonly set: (what: unknown, value: unknown) => void;
}

/** The result cache, narrowed to the entries that hold for this project as it stands. */
export interface ResultCache {
  /** A hash of the Cairo sources and the lock file, which is the same on every machine. */
  readonly sources: string;
  readonly builds: Entries;
  /** For figures from tests that read this much. */
  readonly gas: (reads: Suite['reads']) => Entries;
  /** These outlast an edit, so they may decide the order of the work, and never a figure. */
  readonly hints: Entries;
}

async function hashFiles(
  { manifests }: Snapshot,
  root: string,
  files: { paths: readonly string[]; prefix: string },
  signal: AbortSignal,
): Promise<string[][]> {
  const hashes: string[][] = [];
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

const entriesOf = (store: Store | undefined, key: string): Entries => ({
  get: (what, schema) => store?.get([key, what], schema),
  set: (what, value) => store?.set([key, what], value),
});

/**
 * A key holds everything that can change a figure, and nothing that only ranks or shows one. Code
 * that can read variables is taken to read them all, and a build script to read anything at all.
 */
export async function openResultCache(
  run: Pick<
    Run,
    'project' | 'options' | 'env' | 'signal' | 'store' | 'sandbox' | 'runner' | 'seed'
  >,
): Promise<ResultCache> {
  const { project, options, runner, signal } = run;
  const { snapshot, metadata } = run.sandbox;
  const store = project.members.some(({ hasBuildScript }) => hasBuildScript)
    ? undefined
    : run.store;
  const hash = (paths: readonly string[], prefix: string) =>
    hashFiles(snapshot, project.root, { paths, prefix }, signal);
  const copied = await hash(filesIn(snapshot.copied), snapshot.prefix);
  const variables = Object.entries(childEnv(run.env)).sort();
  const named = settingVariables(metadata);
  const hasMacros = rustMacros(metadata).some(
    ({ name }) => !name.startsWith('snforge_scarb_plugin'),
  );

  const buildKey = hashOf({
    version,
    copied,
    inPlace: store && (await hash([...snapshot.inPlace, ...snapshot.facts.absoluteFiles], '/')),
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
    tuning: [options.packages, options.contracts.toSorted(), options.scope, options.fastPath],
    tests: [options.tests.toSorted(), options.exact, options.skip, options.skipFailing],
    run: [options.snforgeFlags, run.seed],
  });
  return {
    sources: hashOf(
      copied.filter(([path = '']) => path.endsWith('.cairo') || basename(path) === LOCK_FILE),
    ),
    builds: entriesOf(store, buildKey),
    hints: entriesOf(run.store, hashOf([project.root, options.arguments.sweep])),
    gas: (reads) =>
      entriesOf(
        reads === 'anything' ? undefined : store,
        hashOf([gasKey, reads === 'variables' && variables]),
      ),
  };
}
