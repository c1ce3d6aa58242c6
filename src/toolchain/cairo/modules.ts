import { dirname, join } from 'node:path';
import { once } from '../../core/lists.ts';
import { attributeOf, genericsOf, type Item, itemsOf } from './items.ts';
import { pathAt, textsOf } from './tokens.ts';

export interface Crate {
  readonly name: string;
  /** The path of its `lib.cairo`. */
  readonly rootFile: string;
  /** In the editions 2023_01 and 2023_10, every item is public. */
  readonly ignoresVisibility: boolean;
  /** The root modules of the crates that it can name, but for the core library. */
  readonly dependencies: () => readonly Module[];
  /** The text of one of its files, or undefined if there is no such file. */
  readonly read: (file: string) => string | undefined;
}

/** A module of the source. A file is read when its items are first asked for. */
export interface Module {
  readonly crate: Crate;
  /** From the crate's name to its own. */
  readonly path: readonly string[];
  readonly parent: Module | undefined;
  /** The module's `mod` item. The root of a crate has none. */
  readonly item: Item | undefined;
  readonly file: string;
  readonly items: () => readonly Item[];
  readonly submodules: () => readonly Module[];
}

export const isTestOnly = ({ attributes }: Item): boolean =>
  attributes.some(({ text }) => /^#\[cfg\((test|target:'test')\)\]$/.test(text));

function openModule(crate: Crate, parent?: Module, item?: Item): Module {
  const path = parent && item ? [...parent.path, item.name] : [crate.name];
  const isInline = item !== undefined && item.body.length > 0;
  const ownFile = `${join(dirname(crate.rootFile), ...path.slice(1))}.cairo`;
  const file = !parent ? crate.rootFile : isInline ? parent.file : ownFile;
  const items = once(() =>
    (isInline ? item.children : itemsOf(crate.read(file) ?? '')).filter((one) => !isTestOnly(one)),
  );
  const submodules = once((): Module[] =>
    items()
      .filter(({ kind }) => kind === 'mod')
      .map((declaration) => openModule(crate, module, declaration)),
  );
  const module: Module = { crate, path, parent, item, file, items, submodules };
  return module;
}

/** The root module of a crate. Code that only tests have is left out. */
export const openCrate = (crate: Crate): Module => openModule(crate);

export const rootOf = (module: Module): Module => (module.parent ? rootOf(module.parent) : module);

export const isWithin = (module: Module, outer: Module): boolean =>
  module === outer || (module.parent !== undefined && isWithin(module.parent, outer));

/** The path after the `of` of an impl, or after the `=` of an impl alias. */
export const implementedPath = (item: Item): string[] =>
  textsOf(pathAt(item.header, 3 + genericsOf(item).length));

const INTERFACE_SUFFIXES = [
  'Dispatcher',
  'DispatcherTrait',
  'LibraryDispatcher',
  'SafeDispatcher',
  'SafeDispatcherTrait',
  'SafeLibraryDispatcher',
  'ForwardImpl',
];
const NAMED_KINDS = ['mod', 'fn', 'struct', 'enum', 'trait', 'impl', 'type', 'const'];

/** The names that an item defines: its own, and those that the compiler generates from it. */
export function namesDefinedBy(item: Item): string[] {
  if (!NAMED_KINDS.includes(item.kind)) return [];
  const embeddableAs = /\((\w+)\)/.exec(attributeOf(item, 'embeddable_as')?.text ?? '');
  return [
    item.name,
    ...(attributeOf(item, 'starknet::interface')
      ? INTERFACE_SUFFIXES.map((suffix) => item.name + suffix)
      : []),
    ...(attributeOf(item, 'generate_trait') ? implementedPath(item) : []),
    ...(embeddableAs?.slice(1) ?? []),
  ];
}
