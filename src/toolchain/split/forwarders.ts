import { uniqueBy } from '../../core/lists.ts';
import { attributeOf, type Item } from '../cairo/items.ts';
import { inserted, type Replacement, replaced, spanOf } from '../cairo/tokens.ts';
import { callsIn } from './calls.ts';
import { hashWrites } from './class-hashes.ts';
import { argumentFor, block, headerLike, lastCall, libraryCall, spaced } from './code.ts';
import { type Contract, type ContractFunction, isConstructor, isEntryPoint } from './contract.ts';
import type { EmbeddedImpl } from './embedded.ts';
import type { Imports } from './imports.ts';
import { allFunctionsOf, type LibraryLayout, type LibraryFunction } from './layout.ts';
import { embeddedFunctions, passedBy } from './moves.ts';
import { attributeOn, continuing, endWithComment, linesAfter } from './text.ts';

/** What all edits of one contract share. */
export interface Rewriting {
  readonly contract: Contract;
  readonly libraries: readonly LibraryLayout[];
  /** The imports of the contract's module. */
  readonly imports: Imports;
  readonly redirectedCalls: (caller: ContractFunction) => Replacement[];
}

/** Without this, the compiler copies the code of the library call into each caller. */
const INLINE_NEVER = '#[inline(never)]';

/** A method's signature and body, as a function of the contract's module that the library can call. */
function bodyFunction(
  { helper, signature }: LibraryFunction,
  method: ContractFunction,
  library: LibraryLayout,
  { contract: { source }, redirectedCalls }: Rewriting,
): string {
  const { item, impl } = method;
  const calls = redirectedCalls(method);
  const ownImpl = item.body
    .filter(({ text, start }) => text === 'Self' && !calls.some((call) => call.start === start))
    .map((token) => ({ ...token, text: impl?.name ?? token.text }));
  const before = { start: 0, end: spanOf(signature.list).start, text: `pub(crate) fn ${helper}` };
  const code = replaced(source.slice(0, item.end), [before, ...calls, ...ownImpl]);
  const lints = [...(impl?.attributes ?? []), ...item.attributes]
    .filter(({ text }) => /^#\[(allow|feature|cairofmt::skip)\b/.test(text))
    .map(({ start, end }) => source.slice(start, end));
  const comment = `/// The code of \`${item.name}\`, which \`${library.name}\` runs.`;
  return continuing(source, (impl ?? item).start, ['', '', comment, ...lints, code]);
}

/** Turns a method into a library call, and puts its body after the impl that it stands in. */
function methodEdits(
  moved: LibraryFunction & { kind: 'method' },
  library: LibraryLayout,
  rewriting: Rewriting,
): Replacement[] {
  const { contract, libraries } = rewriting;
  const { source } = contract;
  const { method, item, signature } = moved;
  const writes = isConstructor(method) ? hashWrites(libraries, moved.state?.name) : [];
  const lines = block('', [...writes, ...libraryCall(moved, library, contract)]);
  const hasCallers =
    !isEntryPoint(method) ||
    (!moved.keepsCallers &&
      contract.functions.flatMap(callsIn).some(({ path }) => path.at(-1) === item.name));
  const inline = attributeOf(item, 'inline');
  const neverInlined = inline
    ? { ...inline, text: INLINE_NEVER }
    : attributeOn(source, item, INLINE_NEVER);
  return [
    ...(hasCallers ? [neverInlined] : []),
    ...signature.parameters.flatMap(({ mut }) => (mut ? { ...mut, text: '' } : [])),
    { ...spanOf(item.body), text: continuing(source, item.head, lines).trimStart() },
    inserted(
      endWithComment(source, method.impl ?? item),
      bodyFunction(moved, method, library, rewriting),
    ),
  ];
}

/** The impl that an alias names, as it is written after the `=`. */
const aliasedImpl = ({ header }: Item, source: string): string => {
  const { start, end } = spanOf(header.slice(3));
  return source.slice(start, end);
};

/** The lines that take the place of an embedded impl: its moved entry points call their library. */
function forwardingImpl(embedded: EmbeddedImpl, body: string, rewriting: Rewriting): string[] {
  const { contract, libraries, imports } = rewriting;
  const { alias, trait } = embedded;
  for (const library of libraries) {
    const whole = library.forwarded.find((one) => one.embedded.alias === alias);
    if (!whole) continue;
    const path = imports.pathOf(whole.forwardImpl).join('::');
    return [`impl ${alias.name} = ${path}<ContractState, ${hashModuleOf(library)}::Target>;`];
  }
  const functions = embeddedFunctions(embedded).map((declared) => {
    const { item, state } = declared;
    const header = headerLike(declared, item.name, imports);
    for (const library of libraries) {
      const moved = library.functions.find((one) => one.item === item);
      if (moved) return block(header, libraryCall(moved, library, contract));
    }
    const self = state?.mode === 'ref' ? 'ref self' : 'self';
    const values = [self, ...passedBy(declared).map((one) => argumentFor(one, one.name))];
    return block(header, [lastCall(declared, `${body}::${item.name}(${values.join(', ')})`)]);
  });
  return block(`impl ${alias.name} of ${imports.nameOf(trait)}<ContractState>`, spaced(functions));
}

/** The impl's own code stays reachable under a second alias, so it resolves as it did before. */
function embeddedEdits(embedded: EmbeddedImpl, body: string, rewriting: Rewriting): Replacement[] {
  const { source } = rewriting.contract;
  const { alias } = embedded;
  const text = continuing(source, alias.start, forwardingImpl(embedded, body, rewriting));
  return [
    { start: spanOf(alias.header).start, end: alias.end, text },
    linesAfter(source, alias, [`pub(crate) impl ${body} = ${aliasedImpl(alias, source)};`]),
  ];
}

const hashModuleOf = ({ variable }: LibraryLayout): string => `${variable}_forwarding`;

/** Tells a `ForwardImpl` which class to call. */
const hashModule = (library: LibraryLayout): string[] => [
  '// In the contract itself, this impl would give each of its interfaces a second impl.',
  ...block(`mod ${hashModuleOf(library)}`, [
    'use starknet::storage::StoragePointerReadAccess;',
    'use super::ContractState;',
    '',
    ...block(
      'pub impl Target of starknet::ForwardingClassHash<ContractState>',
      block('fn class_hash(self: @ContractState) -> starknet::ClassHash', [
        `self.${library.variable}.read()`,
      ]),
    ),
  ]),
];

/** The items that the contract needs for a library, beside those that replace moved code. */
function newItems(library: LibraryLayout, { contract, imports }: Rewriting): string[][] {
  const forwarders = library.functions
    .filter(({ kind }) => kind === 'free')
    .map((moved) => [
      `/// Runs \`${moved.item.name}\` in \`${library.name}\`.`,
      INLINE_NEVER,
      ...block(headerLike(moved, moved.helper, imports), libraryCall(moved, library, contract)),
    ]);
  return library.forwarded.length > 0 ? [...forwarders, hashModule(library)] : forwarders;
}

/** Makes the contract call its libraries in place of the moved code. */
export function forwardingEdits(rewriting: Rewriting): Replacement[] {
  const { contract, libraries, redirectedCalls } = rewriting;
  const { source } = contract;
  const moved = libraries.flatMap(allFunctionsOf);
  const staying = contract.functions.filter(({ item }) => !moved.some((one) => one.item === item));
  const added = spaced(libraries.flatMap((library) => newItems(library, rewriting)));
  const last = contract.module.items().at(-1) ?? contract.storage;
  const isForwarding = libraries.some(({ forwarded }) => forwarded.length > 0);
  const feature = '#[feature("forward-impl")]';
  return [
    ...staying.flatMap(redirectedCalls),
    ...libraries.flatMap((library) =>
      library.functions.flatMap((one) =>
        one.kind === 'method' ? methodEdits(one, library, rewriting) : [],
      ),
    ),
    ...uniqueBy(moved, ({ helper }) => helper).flatMap((one) =>
      one.kind === 'embedded' ? embeddedEdits(one.embedded, one.helper, rewriting) : [],
    ),
    ...(added.length > 0 ? [linesAfter(source, last, ['', ...added])] : []),
    ...(isForwarding && !contract.item.attributes.some(({ text }) => text === feature)
      ? [attributeOn(source, contract.item, feature)]
      : []),
  ];
}
