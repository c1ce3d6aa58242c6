import { tokensOf } from '../cairo/tokens.ts';
import { argumentsOf, nameGiver } from './code.ts';
import type { Contract } from './contract.ts';
import { entryPointsOf, rewrittenWith, type SourceEntryPoint } from './entry-points.ts';

/** A library class to write. */
export interface LibraryLayout {
  readonly name: string;
  /** The contract's constant for the library's class hash. */
  readonly constant: string;
  readonly entryPoints: readonly SourceEntryPoint[];
}

/** What a split writes, with the names that it gives. */
export interface SplitLayout {
  readonly contract: Contract;
  readonly libraries: readonly LibraryLayout[];
  /** The entry points that get a new function in the contract, moved or not. */
  readonly rewritten: readonly SourceEntryPoint[];
  /** The function that makes the library calls. */
  readonly forward: string;
  /** The impl for the new functions whose names the contract's module already uses, and its trait. */
  readonly impl: string;
  readonly trait: string;
}

const upperSnakeCase = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/([A-Z])([A-Z][a-z])/g, '$1_$2')
    .toUpperCase();

/** `groups` has the names of each library's entry points. `classNames` are those of the project's contracts. */
export function layOut(
  contract: Contract,
  groups: readonly (readonly string[])[],
  classNames: readonly string[],
): SplitLayout {
  const all = entryPointsOf(contract);
  const newName = nameGiver([
    ...tokensOf(contract.source).map(({ text }) => text),
    ...all.flatMap((entry) => [entry, ...argumentsOf(entry)]).map(({ name }) => name),
    ...classNames,
  ]);
  const suffix = /^[a-z]/.test(contract.name) ? '_library' : 'Library';
  const libraries = groups.map((names, index) => {
    const name = newName(`${contract.name}${suffix}${groups.length > 1 ? index + 1 : ''}`);
    const entryPoints = all.filter((entry) => names.includes(entry.name));
    return { name, constant: newName(upperSnakeCase(name)), entryPoints };
  });
  const moved = libraries.flatMap(({ entryPoints }) => entryPoints);
  return {
    contract,
    libraries,
    rewritten: rewrittenWith(moved, all),
    forward: newName('forward'),
    impl: newName('EntryPoints'),
    trait: newName('EntryPointsTrait'),
  };
}
