import { hiddenItems, importPath, localPath } from '../cairo/import-path.ts';
import type { Item } from '../cairo/items.ts';
import { isWithin, type Module } from '../cairo/modules.ts';
import {
  CORE_CRATES,
  type Definition,
  fullPathOf,
  isSame,
  lookUp,
  resolve,
} from '../cairo/resolve.ts';
import type { Token } from '../cairo/tokens.ts';
import { importsOf, useItemsFor } from '../cairo/use-tree.ts';
import type { Contract } from './contract.ts';
import { pathsIn } from './type-traits.ts';

/** A library's module, before it is written: an empty module beside the contract. */
export function moduleBeside({ module }: Contract): Module {
  const path = [...module.path.slice(0, -1), ''];
  return { ...module, path, item: undefined, items: () => [], submodules: () => [] };
}

/** How a module can import a definition. Private items of the contract become `pub(crate)` for it. */
export function routeTo(
  definition: Definition,
  from: Module,
  contract: Contract,
): { path: readonly string[]; exposed: Item[] } | undefined {
  if (definition.kind !== 'core' && isWithin(definition.module, contract.module)) {
    const exposed = hiddenItems(definition, from).map(({ item }) => item);
    return { path: localPath(definition, from), exposed };
  }
  const path = importPath(definition, from);
  return path && { path, exposed: [] };
}

/** The names that the compiler generates in every contract. */
const GENERATED = ['ContractState', 'Event', 'Storage'];
const PRELUDE = /^([a-z]\w*|Array|ByteArray|NonZero|Option|Result|Span)$/;

/** Collects the imports that new code needs in one module: the contract's, or a library's. */
export class Imports {
  /** The private items of the contract that were imported. */
  readonly exposed = new Set<Item>();
  private readonly added = new Map<string, { definition: Definition; path: readonly string[] }>();
  private readonly globs = new Set<string>();

  constructor(
    private readonly module: Module,
    private readonly contract: Contract,
  ) {}

  /** The name of a definition in this module, or its path where the name means something else. */
  nameOf(definition: Definition): string {
    const name = fullPathOf(definition).at(-1) ?? '';
    const current = this.added.get(name)?.definition ?? lookUp(this.module, name);
    // The core library exports many items under two paths.
    if (isSame(current, definition) || (current?.kind === 'core' && definition.kind === 'core'))
      return name;
    if (!current && this.hasGlobFor(definition)) return name;
    const path = this.pathOf(definition);
    if (current || GENERATED.includes(name) || path.at(-1) !== name) return path.join('::');
    this.added.set(name, { definition, path });
    return name;
  }

  private hasGlobFor(definition: Definition): boolean {
    const owner = fullPathOf(definition).slice(0, -1).join('::');
    const imports = this.module.items().flatMap(importsOf);
    return imports.some(({ name, path }) => name === '*' && path.join('::') === owner);
  }

  pathOf(definition: Definition): readonly string[] {
    const route = routeTo(definition, this.module, this.contract);
    for (const item of route?.exposed ?? []) this.exposed.add(item);
    return route?.path ?? fullPathOf(definition);
  }

  /** A type that is written in another module, as this one has to write it. */
  typeOf(type: readonly Token[], writtenIn: Module): string {
    const words = type.map(({ text }) => (text === ',' || text === ';' ? `${text} ` : text));
    for (const { at, path } of writtenIn === this.module ? [] : pathsIn(type)) {
      const [first = ''] = path;
      if (CORE_CRATES.includes(first)) continue;
      const definition = resolve(writtenIn, path);
      if (definition) words.fill('', at, at + 2 * path.length - 1)[at] = this.nameOf(definition);
      else if (!PRELUDE.test(first)) this.copyCoreGlobs(writtenIn);
    }
    return words.join('').replace(/, (?=[>\]])/g, '');
  }

  /** A name that is defined nowhere in the source may come from `use starknet::*`. */
  private copyCoreGlobs(module: Module): void {
    for (const { name, path } of module.items().flatMap(importsOf))
      if (name === '*' && CORE_CRATES.includes(path[0] ?? '')) this.globs.add(path.join('::'));
  }

  /** The `use` items to add to the module, with any `more` paths. */
  useItems(more: readonly (readonly string[])[] = []): string[] {
    const paths = [...this.added.values()].map(({ path }) => path);
    return [
      ...[...this.globs].map((glob) => `use ${glob}::*;`),
      ...useItemsFor([...paths, ...more]),
    ];
  }
}
