// New code writes each type by its whole path. An added import could clash with one under a #[cfg].
import { hiddenItems, importPath, localPath } from '../cairo/import-path.ts';
import type { Item } from '../cairo/items.ts';
import { isWithin, type Module } from '../cairo/modules.ts';
import { type Definition, fullPathOf, resolve } from '../cairo/resolve.ts';
import type { Signature } from '../cairo/signature.ts';
import { isName, pathAt, textsOf, type Token } from '../cairo/tokens.ts';
import { importsOf } from '../cairo/use-tree.ts';
import type { Contract, Refusal } from './contract.ts';

/** A signature, and the module in which it is written. */
interface Written {
  readonly signature: Signature;
  readonly module: Module;
}

const PRELUDE = /^([a-z]\w*|Array|ByteArray|NonZero|Option|Result|Span)$/;

/** A library's module, before it is written: an empty module beside the contract. */
export function moduleBeside({ module }: Contract): Module {
  const path = [...module.path.slice(0, -1), ''];
  return { ...module, path, item: undefined, items: () => [], submodules: () => [] };
}

/** The paths that a type is made of, each with the index of its first token. */
const pathsIn = (type: readonly Token[]): { at: number; path: string[] }[] =>
  type.flatMap((token, at) =>
    isName(token) && type[at - 1]?.text !== '::' ? { at, path: textsOf(pathAt(type, at)) } : [],
  );

/** The source definitions that the arguments and the result name. */
const definitionsIn = ({ signature, module }: Written): Definition[] =>
  [...signature.parameters.slice(1).map(({ type }) => type), signature.returnType]
    .flatMap(pathsIn)
    .flatMap(({ path }) => resolve(module, path) ?? []);

const isInContract = (definition: Definition, { module }: Contract): boolean =>
  definition.kind !== 'core' && isWithin(definition.module, module);

/** A private type of the contract has a path too, since the patch makes it `pub(crate)`. */
const pathTo = (definition: Definition, from: Module, contract: Contract) =>
  isInContract(definition, contract) ? localPath(definition, from) : importPath(definition, from);

/** The private items of the contract that a library needs for naming the types of a signature. */
export const privateTypesIn = (written: Written, contract: Contract): Item[] =>
  definitionsIn(written)
    .filter((definition) => isInContract(definition, contract))
    .flatMap((definition) => hiddenItems(definition, moduleBeside(contract)))
    .map(({ item }) => item);

/** Refuses a signature with a type that new code cannot name. */
export function unreachableType(written: Written, contract: Contract): Refusal | undefined {
  const hidden = definitionsIn(written).find(
    (definition) => !pathTo(definition, moduleBeside(contract), contract),
  );
  if (!hidden) return undefined;
  const path = fullPathOf(hidden);
  const { crate } = contract.module;
  const isKnown = [crate, ...crate.dependencies().map((root) => root.crate)].some(
    ({ name }) => name === path[0],
  );
  return {
    reason: isKnown
      ? `it needs ${path.join('::')}, which is private`
      : `it needs ${path.join('::')}: add ${path[0] ?? ''} to [dependencies]`,
  };
}

const importsAllOfStarknet = (module: Module): boolean =>
  module
    .items()
    .flatMap(importsOf)
    .some(({ name, path }) => name === '*' && path.join() === 'starknet');

/** A type that is written in one module, as code in `from` has to write it. */
export function typeText(
  type: readonly Token[],
  { writtenIn, from, contract }: { writtenIn: Module; from: Module; contract: Contract },
): string {
  const words = type.map(({ text }) => (text === ',' || text === ';' ? `${text} ` : text));
  for (const { at, path } of writtenIn === from ? [] : pathsIn(type)) {
    const definition = resolve(writtenIn, path);
    const isOfGlob = !definition && !PRELUDE.test(path[0] ?? '') && importsAllOfStarknet(writtenIn);
    const whole = isOfGlob
      ? ['starknet', ...path]
      : definition && pathTo(definition, from, contract);
    if (whole) words.fill('', at, at + 2 * path.length - 1)[at] = whole.join('::');
  }
  return words.join('').replace(/, (?=[>\]])/g, '');
}
