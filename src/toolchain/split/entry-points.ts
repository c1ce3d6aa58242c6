import { attributeOf, type Item, type ItemAttribute } from '../cairo/items.ts';
import type { Module } from '../cairo/modules.ts';
import { type Signature, signatureOf } from '../cairo/signature.ts';
import { type Contract, isMethodCalled, isNameTaken, type Refusal } from './contract.ts';
import { interfaceOf } from './embedded.ts';
import { unreachableType } from './types.ts';

/** An entry point as the contract's source has it. */
export interface SourceEntryPoint {
  readonly name: string;
  readonly isL1Handler: boolean;
  /** The attribute that makes it an entry point. That of an embedded impl is shared by all its functions. */
  readonly exposedBy: ItemAttribute;
  /** The item of the contract's module that holds it: an impl, or the function itself. */
  readonly holder: Item;
  /** Its function, or for an impl alias the declaration in the interface. */
  readonly declaration: Item;

  readonly signature: Signature;
  /** The module in which the types of the signature are written. */
  readonly module: Module;
}

const functionsIn = ({ children }: Item): Item[] => children.filter(({ kind }) => kind === 'fn');

function ofEmbeddedImpl(holder: Item, exposedBy: ItemAttribute, own: Module): SourceEntryPoint[] {
  const source = holder.body.length > 0 ? { item: holder, module: own } : interfaceOf(holder, own);
  if (!source) return [];
  return functionsIn(source.item).map((declaration) => ({
    name: declaration.name,
    isL1Handler: false,
    exposedBy,
    holder,
    declaration,
    signature: signatureOf(declaration),
    module: source.module,
  }));
}

function entryPointsIn(holder: Item, module: Module): SourceEntryPoint[] {
  const embeds = holder.attributes.find(({ text }) => text === '#[abi(embed_v0)]');
  if (embeds) return ofEmbeddedImpl(holder, embeds, module);
  return (holder.kind === 'impl' ? functionsIn(holder) : [holder]).flatMap((declaration) => {
    const l1Handler = attributeOf(declaration, 'l1_handler');
    const exposedBy = l1Handler ?? attributeOf(declaration, 'external');
    if (declaration.kind !== 'fn' || !exposedBy) return [];
    const { name } = declaration;
    const signature = signatureOf(declaration);
    return { name, isL1Handler: !!l1Handler, exposedBy, holder, declaration, signature, module };
  });
}

/** The external functions and L1 handlers of a contract. */
export const entryPointsOf = ({ module }: Contract): SourceEntryPoint[] =>
  module.items().flatMap((item) => entryPointsIn(item, module));

/** The entry points that need a new function when `moved` move: those, and the rest of their impls. */
export const rewrittenWith = (
  moved: readonly SourceEntryPoint[],
  all: readonly SourceEntryPoint[],
): SourceEntryPoint[] =>
  all.filter((one) => moved.some(({ exposedBy }) => exposedBy === one.exposedBy));

/** Why the code that moves an entry point cannot be written, if that is so. */
export function sourceRefusal(name: string, contract: Contract): Refusal | undefined {
  const all = entryPointsOf(contract);
  const entry = all.find((one) => one.name === name);
  if (!entry) return { reason: 'a macro writes it or its interface' };
  if ([entry.holder, entry.declaration].some((item) => attributeOf(item, 'cfg')))
    return { reason: 'it depends on a #[cfg]' };
  const rewritten = rewrittenWith([entry], all);
  if (rewritten.some(({ declaration }) => attributeOf(declaration, 'raw_output')))
    return { reason: 'it or its impl uses #[raw_output]' };
  const clash = rewritten.find(
    (one) => isNameTaken(one.name, contract) && isMethodCalled(one.name, contract),
  );
  if (clash)
    return {
      reason: `the contract uses the name ${clash.name} both for a method and for another item`,
    };
  return rewritten.map((one) => unreachableType(one, contract)).find(Boolean);
}
