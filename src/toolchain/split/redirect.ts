import type { Item } from '../cairo/items.ts';
import { isSame } from '../cairo/resolve.ts';
import { signatureOf } from '../cairo/signature.ts';
import type { Replacement } from '../cairo/tokens.ts';
import { type Call, callsIn, freeFunctionOf, isCallOf } from './calls.ts';
import { stateArgument } from './code.ts';
import type { Contract, ContractFunction } from './contract.ts';
import { allFunctionsOf, type LibraryLayout, type LibraryFunction } from './layout.ts';

const modeOf = (method: Item): 'ref' | 'snapshot' =>
  signatureOf(method).parameters[0]?.mode === 'ref' ? 'ref' : 'snapshot';

/** Makes a call one of `callee`, with `state` as a new first argument if that is given. */
function callOf(callee: string, call: Call, state: string | undefined): Replacement {
  const first = state === undefined ? '' : state + (call.hasArguments ? ', ' : '');
  return { start: call.start, end: call.end, text: `${callee}(${first}` };
}

/** Finds the calls to rewrite in each function of the contract. */
export function callRedirector(contract: Contract, libraries: readonly LibraryLayout[]) {
  const moved = libraries.flatMap(allFunctionsOf);
  // The interface of a moved impl gets a second impl, so every call has to say which one it means.
  const embedded = contract.embedded.flatMap(({ alias, functions }) => {
    const first = moved.find((one) => one.kind === 'embedded' && one.embedded.alias === alias);
    return first ? functions.map((item) => ({ item, alias, body: first.helper })) : [];
  });

  function redirect(call: Call, caller: ContractFunction, beside: readonly LibraryFunction[]) {
    const { state } = caller;
    const passed = (mode: 'ref' | 'snapshot'): string | undefined =>
      state && stateArgument(state, mode);
    for (const one of moved) {
      const isBeside = beside.includes(one);
      if (
        one.kind === 'method' &&
        (isBeside || one.keepsCallers) &&
        isCallOf(one.method, call, caller)
      )
        return callOf(one.helper, call, call.isOnState ? passed(modeOf(one.item)) : undefined);
      if (
        one.kind === 'free' &&
        state &&
        !isBeside &&
        isSame(freeFunctionOf(call, contract), one.definition)
      )
        return callOf(one.helper, call, passed('snapshot'));
    }
    const found = embedded.find(
      ({ item, alias }) =>
        item.name === call.path.at(-1) && (call.isOnState || call.path.at(-2) === alias.name),
    );
    if (!found) return [];
    const callee = `${found.body}::${found.item.name}`;
    return callOf(callee, call, call.isOnState ? passed(modeOf(found.item)) : undefined);
  }

  /** Code in a library calls the other code of that library directly. */
  return (caller: ContractFunction): Replacement[] => {
    const beside = libraries.find(({ functions }) =>
      functions.some(({ item }) => item === caller.item),
    );
    return callsIn(caller).flatMap((call) => redirect(call, caller, beside?.functions ?? []));
  };
}
