import { attributeOf, type Item } from '../cairo/items.ts';
import type { Module } from '../cairo/modules.ts';
import { lookUp, resolve } from '../cairo/resolve.ts';
import { textsOf } from '../cairo/tokens.ts';
import { importsOf } from '../cairo/use-tree.ts';

/** Why a contract or an entry point cannot move. The reason is a clause that can follow "because". */
export interface Refusal {
  readonly reason: string;
}

export const isRefusal = (value: object): value is Refusal => 'reason' in value;

/** The source of a contract. Its module is always written inline, so one file holds all of it. */
export interface Contract {
  readonly name: string;
  readonly module: Module;
  readonly item: Item;
  /** The text of the whole file. */
  readonly source: string;
}

/** Finds a contract by its full path, in the crate whose root is given. */
export function openContract(root: Module, path: string): Contract | Refusal {
  const found = resolve(root, ['crate', ...path.split('::').slice(1)]);
  const module = found?.kind === 'module' ? found.module : undefined;
  if (!module?.item || !attributeOf(module.item, 'starknet::contract'))
    return { reason: 'a macro writes the contract, so there is no source to edit' };
  return {
    name: module.item.name,
    module,
    item: module.item,
    source: module.crate.read(module.file) ?? '',
  };
}

/** Whether a new function of the module would clash with a name, or take over a call of another function. */
export function isNameTaken(name: string, { module, item }: Contract): boolean {
  const words = textsOf(item.body);
  const isBareUse = (word: string, at: number): boolean =>
    word === name &&
    ['(', '::'].includes(words[at + 1] ?? '') &&
    !['.', '::', 'fn'].includes(words[at - 1] ?? '');
  return (
    lookUp(module, name) !== undefined ||
    // These include the items that only tests have.
    [...item.children, ...item.children.flatMap(importsOf)].some((one) => one.name === name) ||
    words.some(isBareUse)
  );
}

/** Whether a new method of the contract's state would compete for a call. */
export const isMethodCalled = (name: string, { item }: Contract): boolean =>
  ` ${textsOf(item.body).join(' ')}`.includes(` self . ${name} (`);
