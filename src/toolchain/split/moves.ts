import type { Movable } from '../../core/explain/split.ts';
import { attributeOf, genericsOf, type Item } from '../cairo/items.ts';
import type { Module } from '../cairo/modules.ts';
import { fullPathOf, resolve, type SourceDefinition } from '../cairo/resolve.ts';
import { type Parameter, type Signature, signatureOf } from '../cairo/signature.ts';
import type { Token } from '../cairo/tokens.ts';
import { callsIn, freeFunctionOf } from './calls.ts';
import {
  type Contract,
  type ContractFunction,
  isEntryPoint,
  isRefusal,
  type Refusal,
} from './contract.ts';
import { type EmbeddedImpl, forwardImplOf } from './embedded.ts';
import { moduleBeside, routeTo } from './imports.ts';
import { partWithout, pathsIn } from './type-traits.ts';

/** What a plan asks to move. */
export type MoveRequest = Pick<Movable, 'kind' | 'name' | 'callers' | 'takesState' | 'isGeneric'>;

interface Declaration {
  readonly item: Item;
  /** The module in which its signature is written. */
  readonly module: Module;
  readonly signature: Signature;
  /** The parameter that is the contract's state. The library makes that itself. */
  readonly state: Parameter | undefined;
}

/** A function that will run in a library class. */
export type MovedFunction = Declaration &
  (
    | {
        readonly kind: 'method';
        readonly method: ContractFunction;
        /** Only its entry point moves: the contract's other code still calls it directly. */
        readonly keepsCallers: boolean;
      }
    | { readonly kind: 'free'; readonly definition: SourceDefinition }
    | { readonly kind: 'embedded'; readonly embedded: EmbeddedImpl }
  );

/** The parameters that a library call has to pass. */
export const passedBy = ({ signature, state }: Declaration): Parameter[] =>
  signature.parameters.filter(({ name }) => name !== state?.name);

export const typesOf = (declaration: Declaration): (readonly Token[])[] => [
  ...passedBy(declaration).map(({ type }) => type),
  declaration.signature.returnType,
];

function declarationOf(item: Item, module: Module, state?: string): Declaration {
  const signature = signatureOf(item);
  return {
    item,
    module,
    signature,
    state: signature.parameters.find(({ name }) => name === state),
  };
}

export const embeddedFunctions = (embedded: EmbeddedImpl): MovedFunction[] =>
  embedded.functions.map((item) => ({
    ...declarationOf(item, embedded.trait.module, 'self'),
    kind: 'embedded',
    embedded,
  }));

/** The new code names each type of a signature, in the contract and in the library. */
function importRefusal(moved: MovedFunction, contract: Contract): Refusal | undefined {
  const needed = [
    ...typesOf(moved).flatMap((type) =>
      pathsIn(type).map(({ path }) => resolve(moved.module, path)),
    ),
    moved.kind === 'embedded' ? moved.embedded.trait : undefined,
    moved.kind === 'free' ? moved.definition : undefined,
  ];
  const hidden = needed.find((one) => one && !routeTo(one, moduleBeside(contract), contract));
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

function signatureRefusal(moved: MovedFunction, contract: Contract): Refusal | undefined {
  const { item, module, signature } = moved;
  const impl = moved.kind === 'method' ? moved.method.impl : undefined;
  const items = [item, ...(impl ? [impl] : [])];
  if (items.some((one) => genericsOf(one).length > 0)) return { reason: 'it is generic' };
  if (items.some((one) => attributeOf(one, 'cfg'))) return { reason: 'it depends on a #[cfg]' };
  if (item.isConstFunction || signature.restrictsEffects)
    return { reason: 'a const, nopanic or implicits function cannot make a system call' };
  const unnamed = passedBy(moved).find(({ name }) => name === '_' || name === 'self');
  if (unnamed) return { reason: `a library call cannot pass its parameter \`${unnamed.name}\`` };
  if (moved.kind === 'method' && isEntryPoint(moved.method)) return undefined;

  for (const type of typesOf(moved)) {
    const part = partWithout('Serde', type, module, contract.module);
    if (part) return { reason: `${part} does not implement Serde` };
  }
  for (const { name, type } of passedBy(moved).filter(({ mode }) => mode === 'snapshot')) {
    const part = partWithout('Clone', type, module, contract.module);
    if (part) return { reason: `\`${name}\` is a snapshot, and ${part} does not implement Clone` };
  }
  return undefined;
}

const pathOf = ({ item, impl }: ContractFunction, { module }: Contract): string =>
  [...module.path, ...(impl ? [impl.name] : []), item.name].join('::');

const methodMove = (
  method: ContractFunction,
  contract: Contract,
  keepsCallers: boolean,
): MovedFunction => ({
  ...declarationOf(method.item, contract.module, method.state?.name),
  kind: 'method',
  method,
  keepsCallers,
});

/**
 * A function with no state cannot read the library's class hash, and other contracts and tests may
 * call it. So it stays as it is, and the contract's calls of it are redirected.
 */
function functionMove(
  { name, callers, takesState, isGeneric }: MoveRequest,
  contract: Contract,
): MovedFunction[] | Refusal {
  const methods = contract.functions.filter(({ state }) => state);
  const method = methods.find((one) => pathOf(one, contract) === name);
  if (method) return [methodMove(method, contract, false)];

  if (takesState)
    return {
      reason: "it is written outside the contract's module, where it cannot read the class hash",
    };
  if (isGeneric) return { reason: 'it is generic' };

  const methodPaths = methods.map((one) => pathOf(one, contract));
  const outsider = callers.find((caller) => caller !== name && !methodPaths.includes(caller));
  if (outsider)
    return {
      reason: `its caller ${outsider} is no method of the contract, and cannot read the class hash`,
    };
  const definition = methods
    .flatMap(callsIn)
    .map((call) => freeFunctionOf(call, contract))
    .find((found) => found && fullPathOf(found).join('::') === name);
  if (definition?.kind !== 'item')
    return { reason: 'it is neither a method of the contract nor a free function that one calls' };
  return [{ ...declarationOf(definition.item, definition.module), kind: 'free', definition }];
}

function find(request: MoveRequest, contract: Contract): MovedFunction[] | Refusal {
  if (request.kind === 'function') return functionMove(request, contract);
  const isImpl = request.kind === 'impl';
  const own = contract.functions.find((one) => isEntryPoint(one) && one.item.name === request.name);
  if (own && !isImpl) return [methodMove(own, contract, true)];

  for (const embedded of contract.embedded) {
    const moved = embeddedFunctions(embedded).filter(
      ({ item }) => (isImpl ? embedded.alias : item).name === request.name,
    );
    if (moved.length === 0) continue;
    if (attributeOf(embedded.alias, 'cfg')) return { reason: 'it depends on a #[cfg]' };
    if (isImpl && !forwardImplOf(embedded, contract))
      return {
        reason: 'a whole impl needs Cairo 2.18 or later, and an interface in a public module',
      };
    return moved;
  }
  return { reason: 'a macro writes it or its interface, so there is no source to edit' };
}

/** Finds the functions of a move in the source, and checks that a library call to each can be written. */
export function findMove(request: MoveRequest, contract: Contract): MovedFunction[] | Refusal {
  const found = find(request, contract);
  if (isRefusal(found)) return found;
  for (const moved of found) {
    // An embedded impl is written out again, with the signatures of all its functions.
    const isEmbedded = moved.kind === 'embedded';
    const refusal = isEmbedded
      ? embeddedFunctions(moved.embedded)
          .map((one) => importRefusal(one, contract))
          .find(Boolean)
      : (signatureRefusal(moved, contract) ?? importRefusal(moved, contract));
    if (refusal) return refusal;
  }
  return found;
}

/** Why no code at all can move out of a contract, if that is so. */
export function contractRefusal(contract: Contract): Refusal | undefined {
  const entryPoints = [
    ...contract.functions.filter(isEntryPoint).map(({ item }) => item),
    ...contract.embedded.flatMap(({ functions }) => functions),
  ];
  return entryPoints.some(({ name }) => name === '__validate_deploy__')
    ? {
        reason:
          "__validate_deploy__ has to take the constructor's arguments, so the class hash would change that entry point",
      }
    : undefined;
}
