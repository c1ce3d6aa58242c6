import { reachableIn } from '../cairo/import-path.ts';
import type { Item } from '../cairo/items.ts';
import { implementedPath, type Module } from '../cairo/modules.ts';
import { type Definition, resolve, type SourceDefinition } from '../cairo/resolve.ts';

/** A macro such as OpenZeppelin's `with_components` imports a component where we cannot see it. */
function findInDependencies(module: Module, [first, ...rest]: string[]): Definition | undefined {
  for (const root of module.crate.dependencies()) {
    for (const { path, definition } of reachableIn(root, module))
      if (definition.kind === 'module' && path.at(-1) === first)
        return resolve(definition.module, rest);
  }
  return undefined;
}

/** The trait behind an impl or an impl alias. Undefined if it is not in the source. */
export function interfaceOf(impl: Item, module: Module): SourceDefinition | undefined {
  const path = implementedPath(impl);
  const found = resolve(module, path.slice(0, 1))
    ? resolve(module, path)
    : findInDependencies(module, path);
  if (found?.kind !== 'item' || found.item === impl) return undefined;
  if (impl.body.length === 0) return interfaceOf(found.item, found.module);
  return found.item.kind === 'trait' ? found : undefined;
}
