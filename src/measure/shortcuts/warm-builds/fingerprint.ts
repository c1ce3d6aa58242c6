import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { xxhash3 } from 'hash-wasm';
import { isThreshold, type Strategy } from '../../../core/strategy.ts';
import { compareText, sortedBy } from '../../../core/text.ts';
import { MANIFEST } from '../../../toolchain/manifest/read.ts';
import type { Metadata, Unit } from '../../../toolchain/scarb/metadata.ts';
import { has } from '../../../toolchain/versions.ts';
import type { Library } from './macro-library.ts';

// Scarb names a crate's incremental blob by an `id`, and trusts it if a `digest` matches. Both
// are XXH3 hashes of the bytes that Rust's `Hash` feeds a hasher, which this file spells out.

type Component = Unit['components_data'][number];
type Bytes = Buffer[];

const word = (value: number | bigint): Buffer =>
  Buffer.from(new BigUint64Array([BigInt(value)]).buffer);
const text = (value: string): Buffer => Buffer.concat([Buffer.from(value), Buffer.of(0xff)]);
const flag = (value: unknown): Buffer => Buffer.of(value ? 1 : 0);
const list = <T>(items: readonly T[], each: (item: T) => Bytes): Bytes => [
  word(items.length),
  ...items.flatMap(each),
];

/** The places of two kinds of component in camino's enum. */
const [ROOT_DIR, NORMAL] = [1, 4];

/**
 * An absolute path's segments, then a word into which each one's length is added and rotated. An
 * older Scarb hashes each component, with its kind.
 */
function path(value: string, scarbVersion: string): Bytes {
  const names = value.split('/').filter(Boolean);
  if (!has('scarb', scarbVersion, 'wholePathHash'))
    return [word(ROOT_DIR), ...names.flatMap((name) => [word(NORMAL), text(name)])];
  const segments = names.map((name) => Buffer.from(name));
  const mix = (bits: bigint, segment: Buffer): bigint => {
    const added = BigInt.asUintN(64, bits + BigInt(segment.length));
    return BigInt.asUintN(64, (added >> 2n) | (added << 62n));
  };
  return [...segments, word(segments.reduce(mix, 0n))];
}

const hash = async (bytes: Bytes): Promise<bigint> =>
  BigInt(`0x${await xxhash3(Buffer.concat(bytes))}`);

/** The hash's little-endian bytes, in unpadded base32hex. */
const shortHash = async (bytes: Bytes): Promise<string> =>
  (word(await hash(bytes)).readBigUInt64BE() << 1n).toString(32).padStart(13, '0');

const EDITIONS = ['2023_01', '2023_10', '2023_11', '2024_07', '2025_12'];
/** In the order in which they are hashed. An older Scarb has only some of them. */
const SWITCHES = [
  'sierra_replace_ids',
  'allow_warnings',
  'enable_gas',
  'unstable_add_statements_functions_debug_info',
  'unstable_add_statements_code_locations_debug_info',
  'add_statements_functions_debug_info',
  'add_statements_code_locations_debug_info',
  'add_functions_debug_info',
  'add_types_debug_info',
  'panic_backtrace',
  'unsafe_panic',
];

const compilerConfig = ({ compiler_config: config }: Unit, strategy: Strategy): Bytes => [
  ...SWITCHES.filter((key) => config?.[key] !== undefined).map((key) => flag(config?.[key])),
  ...(config?.compiler_optimizations ? [word(1)] : []),
  ...(isThreshold(strategy) ? [word(2), word(strategy)] : [word(strategy === 'default' ? 0 : 1)]),
  flag(config?.incremental),
];

function cairoFiles(folder: string): string[] {
  return readdirSync(folder)
    .map((name) => join(folder, name))
    .filter((entry) => existsSync(entry) && !existsSync(join(entry, MANIFEST)))
    .flatMap((entry) =>
      statSync(entry).isDirectory() ? cairoFiles(entry) : entry.endsWith('.cairo') ? entry : [],
    );
}

async function checksummed(file: string, scarbVersion: string): Promise<Bytes> {
  const content = readFileSync(file);
  return [...path(file, scarbVersion), word(await hash([word(content.length), content]))];
}

/** A plugin with no library is built in. One that has a fingerprint of its own is not predicted. */
export async function pluginDigest(
  id: string,
  library: Library | undefined,
  scarbVersion: string,
): Promise<string> {
  const files = library ? [word(1), ...(await checksummed(library.path, scarbVersion))] : [word(0)];
  return shortHash([text(id), flag(!library), flag(library?.prebuilt), ...files, word(0)]);
}

/** Each Cairo file beside or below a crate's root, with its checksum, ordered by path segments. */
export async function hashSources(sourcePath: string, scarbVersion: string): Promise<Buffer> {
  const files = sortedBy(cairoFiles(dirname(sourcePath)), (file) => file.replaceAll('/', '\0'));
  const bytes = [word(files.length)];
  for (const file of files) bytes.push(...(await checksummed(file, scarbVersion)));
  return Buffer.concat(bytes);
}

export interface Fingerprint {
  /** The name of the crate's target. */
  readonly name: string;
  readonly id: string;
  readonly digest: string;
}

interface Compiler {
  readonly metadata: Metadata;
  readonly banner: string;
  readonly sources: (sourcePath: string) => Promise<Buffer>;
  readonly plugin: (id: string) => Promise<string>;
}

/** One for each crate of the unit. */
export async function fingerprints(
  unit: Unit,
  strategy: Strategy,
  { metadata, banner, sources, plugin }: Compiler,
): Promise<Fingerprint[]> {
  const components = new Map(unit.components_data.map((component) => [component.id, component]));
  const packageOf = (component: Component) =>
    metadata.packages.find(({ id }) => id === component.package);
  const discriminator = (component: Component): string => component.id ?? '';
  const dependencies = (component: Component): string[] =>
    (component.dependencies ?? []).map(({ id }) => id).sort(compareText);

  const identity = (component: Component): Bytes => [
    ...[realpathSync(metadata.app_exe ?? ''), banner, metadata.current_profile, component.name].map(
      text,
    ),
    word(EDITIONS.indexOf(packageOf(component)?.edition ?? '')),
  ];
  const settings = (component: Component): Bytes => [
    ...list([component.source_path], (source) => [text(source)]),
    ...compilerConfig(unit, strategy),
  ];
  const cfg = (component: Component): Bytes =>
    list(component.cfg ?? unit.cfg, (item) =>
      typeof item === 'string' ? [text(item), word(0)] : [text(item[0]), word(1), text(item[1])],
    );
  const experiments = (component: Component): Bytes =>
    list(packageOf(component)?.experimental_features.toSorted() ?? [], (name) => [text(name)]);
  const unseen = function* (component: Component, seen: Set<string>): Iterable<string> {
    for (const id of dependencies(component)) {
      if (seen.has(id)) continue;
      seen.add(id);
      yield id;
    }
  };

  /** Scarb feeds a crate and all its dependencies into one hasher. */
  const idOf = async (component: Component, seen: Set<string>, bytes: Bytes): Promise<string> => {
    bytes.push(text(discriminator(component)), ...cfg(component));
    for (const id of unseen(component, seen)) {
      const crate = components.get(id);
      bytes.push(text(crate ? await idOf(crate, seen, bytes) : id));
    }
    return shortHash(bytes);
  };
  const digestOf = async (component: Component, seen: Set<string>): Promise<string> => {
    const bytes = [
      ...identity(component),
      text(discriminator(component)),
      ...settings(component),
      ...cfg(component),
      ...experiments(component),
      await sources(component.source_path),
      word(dependencies(component).length),
    ];
    for (const id of unseen(component, seen)) {
      const crate = components.get(id);
      bytes.push(text(await (crate ? digestOf(crate, seen) : plugin(id))));
    }
    return shortHash(bytes);
  };

  const found: Fingerprint[] = [];
  for (const component of unit.components_data) {
    const lib = packageOf(component)?.targets.find(({ kind }) => kind === 'lib');
    const self = discriminator(component);
    found.push({
      name: component.package === unit.package ? unit.target.name : (lib?.name ?? component.name),
      id: await idOf(component, new Set([self]), [
        ...identity(component),
        ...settings(component),
        ...experiments(component),
      ]),
      digest: await digestOf(component, new Set([self])),
    });
  }
  return found;
}

const DEBUG_SWITCH = /^(unstable_)?add_statements_\w+_debug_info$/;

/** A unit as Scarb's metadata would give it under the settings for debug info. */
export function withDebugInfo(unit: Unit): Unit {
  const config = unit.compiler_config;
  const switches = Object.keys(config ?? {}).filter((key) => DEBUG_SWITCH.test(key));
  return {
    ...unit,
    compiler_config: config && {
      ...config,
      ...Object.fromEntries(switches.map((key) => [key, true])),
    },
  };
}
