// The code that a split adds to the contract's module.

import {
  argumentsOf,
  block,
  callOfOwnCode,
  changesState,
  headerOf,
  localNames,
  returnsValue,
  spaced,
} from './code.ts';
import { isNameTaken } from './contract.ts';
import type { SourceEntryPoint } from './entry-points.ts';
import { hashConstant } from './hash-constants.ts';
import type { SplitLayout, LibraryLayout } from './layout.ts';
import { conditionsOf } from './text.ts';

const forwardFunction = (name: string): string[] => [
  '/// Runs an entry point of a library class, and passes its panic on unchanged.',
  '#[inline(never)]',
  ...block(
    `fn ${name}(library: felt252, selector: felt252, calldata: Array<felt252>) -> Span<felt252>`,
    [
      'let class_hash = library.try_into().unwrap();',
      ...block(
        'match starknet::syscalls::library_call_syscall(class_hash, selector, calldata.span())',
        [
          'Result::Ok(results) => results,',
          'Result::Err(data) => {',
          '    let mut data = data.span();',
          '    // The library call has added this to the data.',
          "    if data.len() > 0 && *data.at(data.len() - 1) == 'ENTRYPOINT_FAILED' {",
          '        let _ = data.pop_back();',
          '    }',
          '    let mut own_data = array![];',
          '    own_data.append_span(data);',
          '    panic(own_data)',
          '},',
        ],
      ),
    ],
  ),
];

/** An entry point answers with the new values of its `ref` arguments, and then with its result. */
function libraryCall(entry: SourceEntryPoint, { constant }: LibraryLayout, forward: string) {
  const newName = localNames(entry);
  const [calldata, results] = [newName('calldata'), newName('results')];
  const passed = argumentsOf(entry);
  const read = `Serde::deserialize(ref ${results}).unwrap()`;
  const reads = [
    ...passed.filter(({ mode }) => mode === 'ref').map(({ name }) => `${name} = ${read};`),
    ...(returnsValue(entry) ? [read] : []),
  ];
  const call = `${forward}(${constant}, selector!("${entry.name}"), ${passed.length > 0 ? calldata : 'array![]'});`;
  return [
    ...(passed.length > 0 ? [`let mut ${calldata} = array![];`] : []),
    ...passed.map(({ name }) => `Serde::serialize(@${name}, ref ${calldata});`),
    reads.length > 0 ? `let mut ${results} = ${call}` : call,
    ...reads,
  ];
}

/** The function that takes the place of an entry point. It calls the library, or else the code that stays. */
function newEntryPoint(
  entry: SourceEntryPoint,
  { contract, libraries, forward }: SplitLayout,
): string[] {
  const library = libraries.find(({ entryPoints }) => entryPoints.includes(entry));
  const header = headerOf(entry, contract.module, contract);
  const attribute = entry.isL1Handler ? '#[l1_handler]' : '#[external(v0)]';
  if (library) return [attribute, ...block(header, libraryCall(entry, library, forward))];
  return [
    ...conditionsOf(entry.module.crate.read(entry.module.file) ?? '', entry.declaration),
    attribute,
    // Otherwise each call could pay for one more function call.
    '#[inline(always)]',
    ...block(header, [callOfOwnCode(entry, '', changesState(entry) ? 'ref self' : 'self')]),
  ];
}

/** The items that go at the end of the contract's module. */
export function forwardingItems(layout: SplitLayout): string[] {
  const { contract, libraries, rewritten, forward, impl, trait } = layout;
  const inImpl = rewritten.filter(({ name }) => isNameTaken(name, contract));
  const free = rewritten.filter((entry) => !inImpl.includes(entry));
  const functionsOf = (entries: readonly SourceEntryPoint[]): string[] =>
    spaced(entries.map((entry) => newEntryPoint(entry, layout)));
  return spaced([
    ...libraries.map(hashConstant),
    forwardFunction(forward),
    functionsOf(free),
    inImpl.length > 0
      ? [
          '// These entry points stand in an impl, because the module already uses their names.',
          '#[abi(per_item)]',
          '#[generate_trait]',
          ...block(`impl ${impl} of ${trait}`, functionsOf(inImpl)),
        ]
      : [],
  ]);
}
