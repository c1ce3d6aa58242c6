import type { Item } from './items.ts';
import { type Module, namesDefinedBy, rootOf } from './modules.ts';
import { importsOf } from './use-tree.ts';

/** An item of the source, or one that the compiler generates from `item` under another name. */
export interface SourceDefinition {
  readonly kind: 'item';
  readonly name: string;
  readonly module: Module;
  readonly item: Item;
}

/** What a path refers to. The core library is not read, so its paths are kept as written. */
export type Definition =
  | SourceDefinition
  | { readonly kind: 'module'; readonly module: Module }
  | { readonly kind: 'core'; readonly path: readonly string[] };

export const CORE_CRATES: readonly string[] = ['core', 'starknet'];

/** The path by the modules that contain it, whether or not those are public. */
export function fullPathOf(definition: Definition): readonly string[] {
  if (definition.kind === 'core') return definition.path;
  const { path } = definition.module;
  return definition.kind === 'module' ? path : [...path, definition.name];
}

export const isSame = (a: Definition | undefined, b: Definition): boolean =>
  a !== undefined && fullPathOf(a).join('::') === fullPathOf(b).join('::');

/** The lookups that are under way, as imports can refer to each other in a circle. */
type Pending = ReadonlySet<string>;

/** What a name means in a module: an item of its own, an import, or a part of a glob import. */
export function lookUp(
  module: Module,
  name: string,
  pending: Pending = new Set(),
): Definition | undefined {
  const key = [...module.path, name].join('::');
  if (pending.has(key)) return undefined;
  const deeper = new Set([...pending, key]);

  const submodule = module.submodules().find(({ item }) => item?.name === name);
  if (submodule) return { kind: 'module', module: submodule };
  const item = module.items().find((one) => namesDefinedBy(one).includes(name));
  if (item) return { kind: 'item', name, module, item };

  const imports = module.items().flatMap(importsOf);
  const named = imports.find((one) => one.name === name);
  if (named) return resolve(module, named.path, deeper);
  if (crateNamed(module, name)) return undefined;
  for (const { path } of imports.filter((one) => one.name === '*')) {
    const source = resolve(module, path, deeper);
    const found = source?.kind === 'module' ? lookUp(source.module, name, deeper) : undefined;
    if (found) return found;
  }
  return undefined;
}

function crateNamed(module: Module, name: string): Definition | undefined {
  if (CORE_CRATES.includes(name)) return { kind: 'core', path: [name] };
  const root = [rootOf(module), ...module.crate.dependencies()].find(
    ({ crate }) => crate.name === name,
  );
  return root && { kind: 'module', module: root };
}

function member(owner: Definition, name: string, pending: Pending): Definition | undefined {
  if (owner.kind === 'core') return { kind: 'core', path: [...owner.path, name] };
  if (owner.kind === 'item') return undefined;
  if (name !== 'super') return lookUp(owner.module, name, pending);
  return owner.module.parent && { kind: 'module', module: owner.module.parent };
}

/** What a path means in a module. Undefined for a name from the prelude or from a macro. */
export function resolve(
  module: Module,
  [first = '', ...rest]: readonly string[],
  pending: Pending = new Set(),
): Definition | undefined {
  let found: Definition | undefined =
    first === 'crate' || first === 'self'
      ? { kind: 'module', module: first === 'crate' ? rootOf(module) : module }
      : (member({ kind: 'module', module }, first, pending) ?? crateNamed(module, first));
  for (const name of rest) found = found && member(found, name, pending);
  return found;
}
