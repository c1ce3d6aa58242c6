import type { Parameter } from '../cairo/signature.ts';
import type { Contract } from './contract.ts';
import type { Imports } from './imports.ts';
import { type LibraryLayout, type LibraryFunction, nameGiver } from './layout.ts';
import { type MovedFunction, passedBy } from './moves.ts';
import { partWithout } from './type-traits.ts';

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

const PREFIXES = { value: '', ref: 'ref ', snapshot: '@' };

/** How a variable that holds the value itself is passed as this parameter. */
export const argumentFor = ({ mode }: Parameter, variable: string): string =>
  PREFIXES[mode] + variable;

/** How a function passes its state on. The state may already be a snapshot. */
export const stateArgument = (held: Parameter, wanted: Parameter['mode']): string =>
  held.mode === 'snapshot' ? held.name : PREFIXES[wanted] + held.name;

export const selfParameter = (state: Parameter | undefined, type = 'ContractState'): string =>
  state?.mode === 'ref' ? `ref self: ${type}` : `self: @${type}`;

export const tupleOf = (parts: readonly string[]): string =>
  parts.length === 1 ? parts.join() : `(${parts.join(', ')})`;

export const functionHeader = (
  name: string,
  parameters: readonly string[],
  results: readonly string[],
): string =>
  `fn ${name}(${parameters.join(', ')})${results.length > 0 ? ` -> ${tupleOf(results)}` : ''}`;

export const returnsValue = ({ signature }: MovedFunction): boolean =>
  signature.returnType.length > 0;

/** A call as the last line of a function: its value, or a statement if it has none. */
export const lastCall = (moved: MovedFunction, call: string): string =>
  returnsValue(moved) ? call : `${call};`;

/** The parameters that the function changes. The library returns their new values after its result. */
export const changedBy = (moved: MovedFunction): Parameter[] =>
  passedBy(moved).filter(({ mode }) => mode === 'ref');

/** Names for local variables that hide no parameter. */
export const localNames = ({ signature }: MovedFunction) =>
  nameGiver(signature.parameters.map(({ name }) => name));

/** The header of a function of the contract that takes and returns the same as the moved one. */
export function headerLike(moved: MovedFunction, name: string, imports: Imports): string {
  const parameters = passedBy(moved).map(({ name: parameter, mode, type }) => {
    const written = imports.typeOf(type, moved.module);
    return mode === 'ref'
      ? `ref ${parameter}: ${written}`
      : `${parameter}: ${PREFIXES[mode]}${written}`;
  });
  const results = returnsValue(moved)
    ? [imports.typeOf(moved.signature.returnType, moved.module)]
    : [];
  return functionHeader(name, [selfParameter(moved.state), ...parameters], results);
}

export const dispatcherOf = ({ trait }: LibraryLayout): string => `${trait}LibraryDispatcher`;

/** The statements with which a function of the contract runs a moved function in its library. */
export function libraryCall(
  moved: LibraryFunction,
  library: LibraryLayout,
  contract: Contract,
): string[] {
  const values = passedBy(moved).map(({ name, mode, type }) => {
    if (mode !== 'snapshot') return name;
    return partWithout('Copy', type, moved.module, contract.module)
      ? `${name}.clone()`
      : `*${name}`;
  });
  const classHash = `${moved.state?.name ?? 'self'}.${library.variable}.read()`;
  const call = `${dispatcherOf(library)} { class_hash: ${classHash} }.${moved.selector}(${values.join(', ')})`;
  const changed = changedBy(moved).map(({ name }) => name);
  if (changed.length === 0) return [lastCall(moved, call)];
  if (changed.length === 1 && !returnsValue(moved)) return [`${changed.join()} = ${call};`];

  const newName = localNames(moved);
  const result = returnsValue(moved) ? [newName('result')] : [];
  const updates = changed.map((name) => ({ name, value: newName(`new_${name}`) }));
  return [
    `let ${tupleOf([...result, ...updates.map(({ value }) => value)])} = ${call};`,
    ...updates.map(({ name, value }) => `${name} = ${value};`),
    ...result,
  ];
}
