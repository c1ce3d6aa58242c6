import { attributeOf, genericsOf, type Item } from '../cairo/items.ts';
import { implementedPath, type Module } from '../cairo/modules.ts';
import { lookUp, resolve, type SourceDefinition } from '../cairo/resolve.ts';
import { isName, pathAt, textsOf, type Token } from '../cairo/tokens.ts';
import { importsOf } from '../cairo/use-tree.ts';

type Trait = 'Serde' | 'Copy' | 'Clone';

const COPYABLE_CORE_TYPES =
  /^([ui](8|16|32|64|128)|u256|u384|u512|usize|felt252|bool|bytes31|Span|Option|Result|NonZero|(Contract|Eth|Storage)Address|ClassHash|Call|Signature|(Tx|Block)Info|ResourceBounds|Secp256[kr]1Point)$/;
const OTHER_CORE_TYPES = /^(Array|ByteArray)$/;

/** The paths that a type is made of, each with the index of its first token. */
export const pathsIn = (type: readonly Token[]): { at: number; path: string[] }[] =>
  type.flatMap((token, at) =>
    isName(token) && type[at - 1]?.text !== '::' ? { at, path: textsOf(pathAt(type, at)) } : [],
  );

const implementsFor = (item: Item, trait: Trait, type: string): boolean =>
  item.kind === 'impl' &&
  implementedPath(item).at(-1) === trait &&
  textsOf(item.header.slice(2)).includes(type);

/** The hand-written impls of a trait for a type that a module defines or imports. */
export function implsInScope(module: Module, trait: Trait, type: string): SourceDefinition[] {
  const names = module
    .items()
    .flatMap((item) =>
      item.kind === 'impl' ? item.name : importsOf(item).map(({ name }) => name),
    );
  return names
    .map((name) => lookUp(module, name))
    .filter((found) => found?.kind === 'item')
    .filter(({ item }) => implementsFor(item, trait, type));
}

function derives(item: Item, trait: Trait): boolean {
  // The compiler implements `Clone` for every type that is `Copy`.
  const names = trait === 'Clone' ? /\b(Clone|Copy)\b/ : new RegExp(`\\b${trait}\\b`);
  return item.attributes.some(({ text }) => text.startsWith('#[derive(') && names.test(text));
}

/**
 * The name of the first part of a type that does not implement a trait, or undefined if all do.
 * The type is written in `module`, and `user` is the module that needs the trait.
 */
export function partWithout(
  trait: Trait,
  type: readonly Token[],
  module: Module,
  user: Module,
): string | undefined {
  if (trait === 'Serde' && type.some(({ text }) => text === '@' || text === '&'))
    return textsOf(type).join('');
  if (trait !== 'Serde' && type[0]?.text === 'Span') return undefined;

  function lacking(path: readonly string[]): string | undefined {
    const found = resolve(module, path);
    if (found?.kind !== 'item') {
      const name = (found?.kind === 'core' ? found.path : path).at(-1) ?? '';
      const has =
        COPYABLE_CORE_TYPES.test(name) || (trait !== 'Copy' && OTHER_CORE_TYPES.test(name));
      return has ? undefined : name;
    }
    const { item, name } = found;
    if (item.kind === 'type') {
      const parameters = textsOf(genericsOf(item));
      const aliased = item.header.slice(3 + parameters.length);
      const concrete = aliased.filter(
        (token) => !isName(token) || !parameters.includes(token.text),
      );
      return partWithout(trait, concrete, found.module, user);
    }
    const has =
      item.kind === 'const' ||
      attributeOf(item, 'starknet::interface') !== undefined ||
      derives(item, trait) ||
      [found.module, user].some((scope) => implsInScope(scope, trait, name).length > 0);
    return has ? undefined : name;
  }
  return pathsIn(type)
    .map(({ path }) => lacking(path))
    .find((name) => name !== undefined);
}
