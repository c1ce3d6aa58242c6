import { attributeOf, type Item } from '../cairo/items.ts';
import type { Module } from '../cairo/modules.ts';
import { resolve } from '../cairo/resolve.ts';
import { type Parameter, signatureOf } from '../cairo/signature.ts';
import { joined } from '../cairo/tokens.ts';
import { type EmbeddedImpl, embeddedImplsOf } from './embedded.ts';

/** The reason why a contract or a part of it cannot be moved. It continues "... cannot move: ". */
export interface Refusal {
  readonly reason: string;
}

export const isRefusal = (value: object): value is Refusal => 'reason' in value;

/** A function that is written in the contract's module, at its top or in an impl. */
export interface ContractFunction {
  readonly item: Item;
  readonly impl: Item | undefined;
  /** Its `ref self: ContractState` or `self: @ContractState`, under any name. */
  readonly state: Parameter | undefined;
}

/** The source of a contract. Its module is always written inline, so one file holds all of it. */
export interface Contract {
  readonly name: string;
  readonly module: Module;
  readonly item: Item;
  /** The text of the whole file. */
  readonly source: string;
  readonly storage: Item;
  readonly functions: readonly ContractFunction[];
  readonly embedded: readonly EmbeddedImpl[];
  /** The compiler generates a `ForwardImpl` for each interface. */
  readonly hasForwardImpls: boolean;
}

function functionsIn(outer: Item): ContractFunction[] {
  const impl = outer.kind === 'impl' ? outer : undefined;
  return (impl?.children ?? [outer])
    .filter(({ kind }) => kind === 'fn')
    .map((item) => ({
      item,
      impl,
      state: signatureOf(item).parameters.find(
        ({ mode, type }) => mode !== 'value' && joined(type) === 'ContractState',
      ),
    }));
}

export const isConstructor = ({ item }: ContractFunction): boolean =>
  attributeOf(item, 'constructor') !== undefined;

/** Whether the compiler makes an entry point of a function. */
export const isEntryPoint = ({ item, impl }: ContractFunction): boolean =>
  [item, ...(impl ? [impl] : [])].some(({ attributes }) =>
    attributes.some(({ text }) => /^#\[(abi\(embed_v0|external|constructor|l1_handler)/.test(text)),
  );

/** Finds a contract by its full path, in the crate whose root is given. */
export function openContract(
  root: Module,
  path: string,
  hasForwardImpls: boolean,
): Contract | Refusal {
  const found = resolve(root, ['crate', ...path.split('::').slice(1)]);
  const module = found?.kind === 'module' ? found.module : undefined;
  const storage = module?.items().find((item) => attributeOf(item, 'storage'));
  if (!module?.item || !attributeOf(module.item, 'starknet::contract') || !storage)
    return { reason: 'a macro writes the contract or its storage, so there is no source to edit' };
  return {
    name: module.item.name,
    module,
    item: module.item,
    source: module.crate.read(module.file) ?? '',
    storage,
    functions: module.items().flatMap(functionsIn),
    embedded: embeddedImplsOf(module),
    hasForwardImpls,
  };
}
