import { signatureOf } from '../cairo/signature.ts';
import { inserted, type Replacement, type Token } from '../cairo/tokens.ts';
import { block, functionHeader } from './code.ts';
import { type Contract, isConstructor } from './contract.ts';
import type { Imports } from './imports.ts';
import type { LibraryLayout } from './layout.ts';
import { continuing, endWithComment, indentAt, linesAfter } from './text.ts';

const classHashType = (imports: Imports): string =>
  imports.nameOf({ kind: 'core', path: ['starknet', 'ClassHash'] });

/** The statements that store the hashes. They come first, as the constructor may call a library. */
export const hashWrites = (libraries: readonly LibraryLayout[], state = 'self'): string[] =>
  libraries.map(({ variable }) => `${state}.${variable}.write(${variable});`);

/** Adds entries to the end of a list, which is given with its brackets. */
function appended(
  source: string,
  list: readonly Token[],
  entries: readonly string[],
): Replacement[] {
  const [open, last, close] = [list[0], list.at(-2), list.at(-1)];
  if (!open || !last || !close) return [];
  const comma = last === open || last.text === ',' ? '' : ',';
  if (open.text === '(' && last.line === close.line)
    return [inserted(last.end, `${comma} ${entries.join(', ')}`)];
  const indent = indentAt(source, open.start);
  const lines = entries.map((entry) => `\n${indent}    ${entry},`).join('');
  const beforeClose = open.end + source.slice(open.end, close.start).trimEnd().length;
  return [
    inserted(last.end, comma),
    inserted(beforeClose, lines + (last.line === close.line ? `\n${indent}` : '')),
  ];
}

/**
 * Gives the contract a storage variable and a constructor argument for each library's class hash.
 * A constructor whose body is replaced by a library call stores the hashes in its new body.
 */
export function classHashEdits(
  contract: Contract,
  libraries: readonly LibraryLayout[],
  imports: Imports,
  constructorMoves: boolean,
): Replacement[] {
  const { source, storage } = contract;
  // The module of a `ForwardImpl` reads the hash by itself, and an unused import is a warning.
  if (libraries.some(({ functions }) => functions.length > 0))
    imports.nameOf({ kind: 'core', path: ['starknet', 'storage', 'StoragePointerReadAccess'] });
  imports.nameOf({ kind: 'core', path: ['starknet', 'storage', 'StoragePointerWriteAccess'] });
  const variables = libraries.map(({ variable }) => `${variable}: ${classHashType(imports)}`);
  const constructors = contract.functions.filter(isConstructor);

  const edited = constructors.flatMap(({ item, state }) => {
    const [open, next] = item.body;
    const parameters = appended(source, signatureOf(item).list, variables);
    if (constructorMoves || !open || !next) return parameters;
    const writes = hashWrites(libraries, state?.name).map((line) => `    ${line}`);
    const rest = next.line === open.line ? `\n${indentAt(source, item.head)}` : '';
    const text = continuing(source, item.head, ['', ...writes]) + rest;
    return [...parameters, inserted(endWithComment(source, open), text)];
  });
  const header = functionHeader('constructor', ['ref self: ContractState', ...variables], []);
  const added = ['', '#[constructor]', ...block(header, hashWrites(libraries))];
  return [
    ...appended(source, storage.body, variables),
    ...(constructors.length > 0 ? edited : [linesAfter(source, storage, added)]),
  ];
}
