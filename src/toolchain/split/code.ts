// Pieces of the Cairo code that the contract and its library share.
import type { Module } from '../cairo/modules.ts';
import type { Parameter } from '../cairo/signature.ts';
import type { Contract } from './contract.ts';
import type { SourceEntryPoint } from './entry-points.ts';
import { typeText } from './types.ts';

/** Lines of Cairo between braces. An empty string is a blank line. */
export const block = (header: string, lines: readonly string[]): string[] =>
  lines.length === 0
    ? [`${header} {}`]
    : [`${header} {`, ...lines.map((line) => line && `    ${line}`), '}'];

/** Joins items with a blank line between them. */
export const spaced = (items: readonly (readonly string[])[]): string[] =>
  items
    .filter((lines) => lines.length > 0)
    .flatMap((lines, at) => (at > 0 ? ['', ...lines] : lines));

/** Returns a function that gives each wanted name once, and adds a number to one that is taken. */
export function nameGiver(taken: Iterable<string>): (wanted: string) => string {
  const names = new Set(taken);
  return (wanted) => {
    let name = wanted;
    for (let number = 2; names.has(name); number++) name = `${wanted}${number}`;
    names.add(name);
    return name;
  };
}

/** The parameters after `self`. */
export const argumentsOf = ({ signature }: SourceEntryPoint): readonly Parameter[] =>
  signature.parameters.slice(1);

export const changesState = ({ signature }: SourceEntryPoint): boolean =>
  signature.parameters[0]?.mode === 'ref';

export const returnsValue = ({ signature }: SourceEntryPoint): boolean =>
  signature.returnType.length > 0;

/** Names for local variables that hide no parameter. */
export const localNames = (entry: SourceEntryPoint) =>
  nameGiver(argumentsOf(entry).map(({ name }) => name));

/** The header of a function in `from` that has the name and the ABI of an entry point. */
export function headerOf(entry: SourceEntryPoint, from: Module, contract: Contract): string {
  const place = { writtenIn: entry.module, from, contract };
  const parameters = argumentsOf(entry).map(
    ({ name, mode, type }) =>
      `${mode === 'ref' ? 'ref ' : ''}${name}: ${mode === 'snapshot' ? '@' : ''}${typeText(type, place)}`,
  );
  const self = changesState(entry) ? 'ref self: ContractState' : 'self: @ContractState';
  const result = returnsValue(entry) ? ` -> ${typeText(entry.signature.returnType, place)}` : '';
  return `fn ${entry.name}(${[self, ...parameters].join(', ')})${result}`;
}

/** The line that runs an entry point's own code on `state`. `prefix` is the path of the contract's module. */
export function callOfOwnCode(entry: SourceEntryPoint, prefix: string, state: string): string {
  const { holder, name } = entry;
  const path = holder.kind === 'impl' ? `${holder.name}::${name}` : name;
  const values = argumentsOf(entry).map((one) => (one.mode === 'ref' ? 'ref ' : '') + one.name);
  return `${prefix}${path}(${[state, ...values].join(', ')})${returnsValue(entry) ? '' : ';'}`;
}
