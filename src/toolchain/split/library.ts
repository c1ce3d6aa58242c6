import { block, callOfOwnCode, changesState, headerOf, localNames, spaced } from './code.ts';
import type { Contract } from './contract.ts';
import type { SourceEntryPoint } from './entry-points.ts';
import type { LibraryLayout } from './layout.ts';
import { conditionsOf } from './text.ts';
import { moduleBeside } from './types.ts';

/**
 * Runs the contract's code on the contract's state, since a library call keeps the caller's storage.
 * The function keeps its name, so the code sees the selector that it saw before.
 */
function libraryFunction(entry: SourceEntryPoint, contract: Contract): string[] {
  const prefix = `super::${contract.name}::`;
  const state = localNames(entry)('state');
  const [binding, argument] = changesState(entry)
    ? [`mut ${state}`, `ref ${state}`]
    : [state, `@${state}`];
  return [
    '#[external(v0)]',
    ...block(headerOf(entry, moduleBeside(contract), contract), [
      `let ${binding} = ${prefix}unsafe_new_contract_state();`,
      callOfOwnCode(entry, prefix, argument),
    ]),
  ];
}

export const libraryModule = (library: LibraryLayout, contract: Contract): string[] => [
  `/// Entry points that \`${contract.name}\` runs by library calls, to stay within the size limits.`,
  '/// Declare this class, and do not deploy it.',
  ...conditionsOf(contract.source, contract.item),
  '#[starknet::contract]',
  ...block(
    `pub mod ${library.name}`,
    spaced([
      ['#[storage]', 'struct Storage {}'],
      ...library.entryPoints.map((entry) => libraryFunction(entry, contract)),
    ]),
  ),
];
