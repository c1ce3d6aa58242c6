import { type Definition, resolve } from '../cairo/resolve.ts';
import { closerOf, isName, pathAt, type Span, spanOf, textsOf } from '../cairo/tokens.ts';
import type { Contract, ContractFunction } from './contract.ts';

/** A call in a function of the contract. Its span ends after the opening parenthesis. */
export interface Call extends Span {
  readonly path: readonly string[];
  /** It is a method call on the contract's state, as in `self.pay(`. */
  readonly isOnState: boolean;
  readonly hasArguments: boolean;
}

/** The calls by a path, and the method calls on the contract's state. */
export function callsIn({ item: { body }, state }: ContractFunction): Call[] {
  return body.flatMap((token, at): Call[] => {
    if (!isName(token) || ['.', '::'].includes(body[at - 1]?.text ?? '')) return [];
    const isOnState = token.text === state?.name && body[at + 1]?.text === '.';
    const path = pathAt(body, isOnState ? at + 2 : at);
    const open = at + (isOnState ? 2 : 0) + 2 * path.length - 1;
    if (body[open]?.text !== '(') return [];
    const hasArguments = closerOf(body, open) > open + 1;
    return [{ ...spanOf(body.slice(at, open + 1)), path: textsOf(path), isOnState, hasArguments }];
  });
}

/** The free function that a call names, if it names one. */
export function freeFunctionOf(call: Call, { module }: Contract): Definition | undefined {
  const found = call.isOnState ? undefined : resolve(module, call.path);
  return found?.kind === 'item' && found.item.kind === 'fn' ? found : undefined;
}

/** Whether a call in `caller` is certainly one of `callee`, another function of the contract. */
export function isCallOf(callee: ContractFunction, call: Call, caller: ContractFunction): boolean {
  const { item, impl } = callee;
  if (call.path.at(-1) !== item.name) return false;
  if (!impl) return !call.isOnState && call.path.length === 1;
  const [owner] = call.path.slice(-2, -1);
  return call.isOnState || owner === impl.name || (owner === 'Self' && caller.impl === impl);
}
