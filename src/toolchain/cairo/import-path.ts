import type { Item } from './items.ts';
import { isWithin, type Module, namesDefinedBy, rootOf } from './modules.ts';
import { type Definition, fullPathOf, isSame, lookUp, resolve } from './resolve.ts';
import { importsOf } from './use-tree.ts';

/** Whether code in `from` may name an item that stands in `owner`. */
function isVisible({ visibility }: Item, owner: Module, from: Module): boolean {
  if (visibility === 'pub' || owner.crate.ignoresVisibility) return true;
  return visibility === 'pub(crate)' ? owner.crate === from.crate : isWithin(from, owner);
}

/** The items along the full path of a definition that `from` may not name, each with its module. */
export function hiddenItems(definition: Definition, from: Module): { item: Item; owner: Module }[] {
  if (definition.kind === 'core') return [];
  const { module } = definition;
  const [item, owner] =
    definition.kind === 'item' ? [definition.item, module] : [module.item, module.parent];
  if (!item || !owner) return [];
  const outer = hiddenItems({ kind: 'module', module: owner }, from);
  return isVisible(item, owner, from) ? outer : [...outer, { item, owner }];
}

/** The full path of a definition in the crate of `from`, starting at `super` where that is short. */
export function localPath(definition: Definition, from: Module): string[] {
  const path = fullPathOf(definition);
  const { parent } = from;
  return parent && definition.kind !== 'core' && isWithin(definition.module, parent)
    ? ['super', ...path.slice(parent.path.length)]
    : ['crate', ...path.slice(1)];
}

function namesOfferedBy(module: Module, from: Module): string[] {
  const visible = module.items().filter((item) => isVisible(item, module, from));
  const imports = visible.filter(({ visibility }) => visibility !== 'private').flatMap(importsOf);
  const throughGlobs = imports
    .filter(({ name }) => name === '*')
    .map(({ path }) => resolve(module, path))
    .flatMap((source) => (source?.kind === 'module' ? source.module.items() : []))
    .filter(({ visibility }) => visibility === 'pub');
  return [
    ...[...visible, ...throughGlobs].flatMap(namesDefinedBy),
    ...imports.map(({ name }) => name).filter((name) => name !== '*'),
  ];
}

/** All that `from` can name below one crate's root, the shortest paths first. */
export function* reachableIn(
  root: Module,
  from: Module,
): Generator<{ path: string[]; definition: Definition }> {
  const paths = new Map([[root, [root === rootOf(from) ? 'crate' : root.crate.name]]]);
  for (const [module, prefix] of paths) {
    for (const name of namesOfferedBy(module, from)) {
      const definition = lookUp(module, name);
      if (!definition) continue;
      yield { path: [...prefix, name], definition };
      if (definition.kind === 'module' && !paths.has(definition.module))
        paths.set(definition.module, [...prefix, name]);
    }
  }
}

/** A path by which `from` can import a definition. Undefined if it is private, or in no dependency. */
export function importPath(definition: Definition, from: Module): readonly string[] | undefined {
  if (definition.kind === 'core') return definition.path;
  const home = rootOf(definition.module);
  if (home === rootOf(from) && hiddenItems(definition, from).length === 0)
    return localPath(definition, from);
  const roots = [rootOf(from), ...from.crate.dependencies()];
  const homeFirst = roots.toSorted((a, b) => Number(b === home) - Number(a === home));
  for (const root of homeFirst) {
    for (const found of reachableIn(root, from))
      if (isSame(found.definition, definition)) return found.path;
  }
  return undefined;
}
