import { importPath, reachableIn } from '../cairo/import-path.ts';
import { attributeOf, type Item } from '../cairo/items.ts';
import { implementedPath, type Module } from '../cairo/modules.ts';
import { type Definition, isSame, resolve, type SourceDefinition } from '../cairo/resolve.ts';

/** An impl alias with `#[abi(embed_v0)]`, and the interface that its impl implements. */
export interface EmbeddedImpl {
  readonly alias: Item;
  readonly trait: SourceDefinition;
  /** The functions of the interface. Each is an entry point of the contract. */
  readonly functions: readonly Item[];
}

/** A macro such as OpenZeppelin's `with_components` imports a component where we cannot see it. */
function findInDependencies(module: Module, [first, ...rest]: string[]): Definition | undefined {
  for (const root of module.crate.dependencies()) {
    for (const { path, definition } of reachableIn(root, module))
      if (definition.kind === 'module' && path.at(-1) === first)
        return resolve(definition.module, rest);
  }
  return undefined;
}

function embeddedBy(alias: Item, module: Module): EmbeddedImpl[] {
  const path = implementedPath(alias);
  const impl = resolve(module, path.slice(0, 1))
    ? resolve(module, path)
    : findInDependencies(module, path);
  if (impl?.kind !== 'item' || impl.item.kind !== 'impl') return [];
  const trait = resolve(impl.module, implementedPath(impl.item));
  if (trait?.kind !== 'item') return [];
  return [{ alias, trait, functions: trait.item.children.filter(({ kind }) => kind === 'fn') }];
}

/** The embedded impls of a contract, but for those whose interface is not in the source. */
export const embeddedImplsOf = (module: Module): EmbeddedImpl[] =>
  module
    .items()
    .filter((item) => item.kind === 'impl' && item.body.length === 0 && attributeOf(item, 'abi'))
    .flatMap((alias) => embeddedBy(alias, module));

/** The `ForwardImpl` of an embedded impl's interface, if the contract can embed that in its place. */
export function forwardImplOf(
  { trait }: EmbeddedImpl,
  { module, hasForwardImpls }: { module: Module; hasForwardImpls: boolean },
): SourceDefinition | undefined {
  if (!hasForwardImpls) return undefined;
  const forwardImpl = { ...trait, name: `${trait.item.name}ForwardImpl` };
  // The compiler looks for more generated items beside the impl, so a re-export does not do.
  const path = importPath(forwardImpl, module);
  const owner = path && resolve(module, path.slice(0, -1));
  return isSame(owner, { kind: 'module', module: trait.module }) ? forwardImpl : undefined;
}
