import { resolve } from '../cairo/resolve.ts';
import {
  argumentFor,
  block,
  changedBy,
  functionHeader,
  lastCall,
  localNames,
  returnsValue,
  selfParameter,
  spaced,
  tupleOf,
} from './code.ts';
import type { Contract } from './contract.ts';
import type { Imports } from './imports.ts';
import { allFunctionsOf, type LibraryLayout, type LibraryFunction } from './layout.ts';
import { passedBy, typesOf } from './moves.ts';
import { implsInScope, pathsIn } from './type-traits.ts';

/** An interface takes values only. So a snapshot is passed as a value, and a `ref` is also returned. */
function entryPointHeader(moved: LibraryFunction, imports: Imports, inInterface: boolean): string {
  const parameters = passedBy(moved).map(
    ({ name, mode, type }) =>
      `${mode === 'ref' && !inInterface ? 'mut ' : ''}${name}: ${imports.typeOf(type, moved.module)}`,
  );
  const results = [moved.signature.returnType, ...changedBy(moved).map(({ type }) => type)]
    .filter((type) => type.length > 0)
    .map((type) => imports.typeOf(type, moved.module));
  const self = selfParameter(moved.state, inInterface ? 'TContractState' : 'ContractState');
  return functionHeader(moved.selector, [self, ...parameters], results);
}

/** Runs the contract's code on the contract's state: a library call keeps the caller's storage. */
function entryPoint(moved: LibraryFunction, contract: Contract, imports: Imports): string[] {
  const owner = (): string => imports.nameOf({ kind: 'module', module: contract.module });
  const newName = localNames(moved);
  const state = newName(moved.state?.name === 'state' ? 'contract_state' : 'state');
  const values = moved.signature.parameters.map((parameter) =>
    argumentFor(parameter, parameter === moved.state ? state : parameter.name),
  );
  const callee =
    moved.kind === 'free'
      ? imports.nameOf(moved.definition)
      : `${owner()}::${moved.helper}${moved.kind === 'embedded' ? `::${moved.item.name}` : ''}`;
  const call = `${callee}(${values.join(', ')})`;

  const changed = changedBy(moved).map(({ name }) => name);
  const result = returnsValue(moved) ? [newName('result')] : [];
  const mut = moved.state?.mode === 'ref' ? 'mut ' : '';
  return block(entryPointHeader(moved, imports, false), [
    ...(moved.state ? [`let ${mut}${state} = ${owner()}::unsafe_new_contract_state();`] : []),
    ...(changed.length === 0
      ? [lastCall(moved, call)]
      : [
          `${result.map((name) => `let ${name} = `).join()}${call};`,
          tupleOf([...result, ...changed]),
        ]),
  ]);
}

/** A `Serde` impl that stands apart from its type is found only where it is imported. */
function importSerdeImpls(library: LibraryLayout, contract: Contract, imports: Imports): void {
  for (const moved of allFunctionsOf(library)) {
    for (const { path } of typesOf(moved).flatMap(pathsIn)) {
      const type = resolve(moved.module, path);
      const home = type?.kind === 'item' ? type.module : undefined;
      for (const impl of implsInScope(contract.module, 'Serde', path.at(-1) ?? ''))
        if (impl.module !== home && type) imports.nameOf(impl);
    }
  }
}

/** The module of a library class. `imports` are those of that module. */
export function libraryModule(
  library: LibraryLayout,
  contract: Contract,
  imports: Imports,
): string[] {
  const { name, trait, functions } = library;
  const embed = (header: string, moved: readonly LibraryFunction[]): string[] => [
    '#[abi(embed_v0)]',
    ...block(header, spaced(moved.map((one) => entryPoint(one, contract, imports)))),
  ];
  const declarations = functions.map((moved) => `${entryPointHeader(moved, imports, true)};`);
  const items = [
    functions.length > 0
      ? ['#[starknet::interface]', ...block(`pub trait ${trait}<TContractState>`, declarations)]
      : [],
    ['#[storage]', 'struct Storage {}'],
    functions.length > 0
      ? embed(`impl ${trait.slice(1)}Impl of ${trait}<ContractState>`, functions)
      : [],
    ...library.forwarded.map(({ embedded, functions: moved }) =>
      embed(
        `impl ${embedded.alias.name} of ${imports.nameOf(embedded.trait)}<ContractState>`,
        moved,
      ),
    ),
  ];
  importSerdeImpls(library, contract, imports);

  const conditions = contract.item.attributes
    .filter(({ text }) => text.startsWith('#[cfg('))
    .map(({ start, end }) => contract.source.slice(start, end));
  return [
    `/// Code that \`${contract.name}\` runs by library calls, to stay within the size limits.`,
    '/// Declare this class, and do not deploy it.',
    ...conditions,
    '#[starknet::contract]',
    ...block(`pub mod ${name}`, spaced([imports.useItems(), ...items])),
  ];
}
