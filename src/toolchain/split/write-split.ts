import type { Item } from '../cairo/items.ts';
import { inserted, type Replacement, replaced, type Span, tokensOf } from '../cairo/tokens.ts';
import { importsOf } from '../cairo/use-tree.ts';
import { classHashEdits } from './class-hashes.ts';
import { dispatcherOf } from './code.ts';
import { type Contract, isConstructor } from './contract.ts';
import { forwardingEdits } from './forwarders.ts';
import { Imports, moduleBeside } from './imports.ts';
import { allFunctionsOf, type LibraryLayout } from './layout.ts';
import { libraryModule } from './library.ts';
import { callRedirector } from './redirect.ts';
import { endWithComment, indentAt, linesAfter, removalOf } from './text.ts';

/** New `use` items go after the last one that is not `removed`, or else at the top of the module. */
function importEdits(
  { source, module, item }: Contract,
  lines: readonly string[],
  removed: readonly Span[],
): Replacement[] {
  const items = module
    .items()
    .filter((one) => !removed.some(({ start, end }) => start <= one.start && one.end <= end));
  const firstOther = items.findIndex(({ kind }) => kind !== 'use');
  const [lastUse, open] = [items.slice(0, firstOther).at(-1), item.body[0]];
  if (lines.length === 0 || !open) return [];
  if (lastUse) return [linesAfter(source, lastUse, lines)];
  const indent = `${indentAt(source, item.start)}    `;
  return [
    inserted(
      endWithComment(source, open),
      `${lines.map((line) => `\n${indent}${line}`).join('')}\n`,
    ),
  ];
}

/** Removes the imports that only redirected calls used. The compiler would warn of those. */
function unusedImportEdits(contract: Contract, edits: readonly Replacement[]): Replacement[] {
  const { source, item, module } = contract;
  const usesOf = (text: string) => {
    const tokens = tokensOf(text.slice(item.start));
    return (name: string): number =>
      tokens.filter(
        (token, at) =>
          token.text === name &&
          tokens[at - 1]?.text !== '.' &&
          (tokens[at - 1]?.text !== '::' || tokens[at - 2]?.text === 'super'),
      ).length;
  };
  const imports = module.items().filter(({ kind }) => kind === 'use');
  const withoutImports = (more: readonly Replacement[]): string =>
    replaced(source.slice(0, item.end), [...imports.map((one) => ({ ...one, text: '' })), ...more]);
  const [before, after] = [usesOf(withoutImports([])), usesOf(withoutImports(edits))];

  return imports
    .filter(({ visibility }) => visibility === 'private')
    .flatMap((use) => {
      const all = importsOf(use);
      const unused = all.filter(({ name }) => before(name) > 0 && after(name) === 0);
      if (unused.length === all.length) return [removalOf(source, use)];
      return unused.map(({ start, end }) => {
        const [comma = ''] = /^\s*,/.exec(source.slice(end)) ?? [];
        return removalOf(source, { start, end: end + comma.length });
      });
    });
}

const exposing = ({ head }: Item): Replacement => inserted(head, 'pub(crate) ');

/** The edits of a contract's file that move code into libraries, which are written below it. */
export function writeSplit(contract: Contract, libraries: readonly LibraryLayout[]): Replacement[] {
  const imports = new Imports(contract.module, contract);
  const redirectedCalls = callRedirector(contract, libraries);
  const constructorMoves = libraries
    .flatMap(allFunctionsOf)
    .some((moved) => moved.kind === 'method' && isConstructor(moved.method));
  const edits = [
    ...classHashEdits(contract, libraries, imports, constructorMoves),
    ...forwardingEdits({ contract, libraries, imports, redirectedCalls }),
  ];

  const modules = libraries.map((library) => {
    const own = new Imports(moduleBeside(contract), contract);
    return { lines: libraryModule(library, contract, own), exposed: own.exposed };
  });
  const dispatchers = libraries
    .filter(({ functions }) => functions.length > 0)
    .flatMap((library) =>
      [`${library.trait}DispatcherTrait`, dispatcherOf(library)].map((name) => [
        'super',
        library.name,
        name,
      ]),
    );
  const removals = unusedImportEdits(contract, edits);
  const exposed = new Set([imports, ...modules].flatMap((one) => [...one.exposed]));
  return [
    ...removals,
    ...importEdits(contract, imports.useItems(dispatchers), removals),
    ...edits,
    ...[...exposed].map(exposing),
    ...modules.map(({ lines }) => linesAfter(contract.source, contract.item, ['', ...lines])),
  ];
}
