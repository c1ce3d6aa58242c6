import { uniqueBy } from '../../core/lists.ts';
import type { SourceDefinition } from '../cairo/resolve.ts';
import { tokensOf } from '../cairo/tokens.ts';
import type { Contract } from './contract.ts';
import { type EmbeddedImpl, forwardImplOf } from './embedded.ts';
import type { MovedFunction } from './moves.ts';

/** A moved function, with the names that the new code gives it. */
export type LibraryFunction = MovedFunction & {
  /** The name of its entry point in the library. */
  readonly selector: string;
  /**
   * The new item of the contract: a method's body, the forwarder of a free function, or the alias of
   * an embedded impl's own code.
   */
  readonly helper: string;
};

/** An embedded impl that moves whole, through the compiler's `ForwardImpl` of its interface. */
export interface ForwardedImpl {
  readonly embedded: EmbeddedImpl;
  readonly forwardImpl: SourceDefinition;
  readonly functions: readonly LibraryFunction[];
}

/** A library class to write. */
export interface LibraryLayout {
  readonly name: string;
  /** The name of its interface. */
  readonly trait: string;
  /** The contract's storage variable and constructor argument for its class hash. */
  readonly variable: string;
  /** The functions of its interface. */
  readonly functions: readonly LibraryFunction[];
  readonly forwarded: readonly ForwardedImpl[];
}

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

const snakeCase = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/([A-Z])([A-Z][a-z])/g, '$1_$2')
    .toLowerCase();
const pascalCase = (name: string): string =>
  name.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());

/** Starknet gives a meaning to these entry points, so a library must not have them. */
const isReserved = (name: string): boolean => name === 'constructor' || /^__\w+__$/.test(name);
const bareName = (name: string): string => name.replace(/^__(\w+)__$/, '$1');

const aliasOf = (moved: MovedFunction) =>
  moved.kind === 'embedded' ? moved.embedded.alias : undefined;

/** A function that a plan moves twice, as a function and as an entry point, moves as a function. */
function withoutRepeats(groups: readonly (readonly MovedFunction[])[]): MovedFunction[][] {
  const keepsCallers = (moved: MovedFunction): number =>
    Number(moved.kind === 'method' && moved.keepsCallers);
  const kept = uniqueBy(
    groups.flat().sort((a, b) => keepsCallers(a) - keepsCallers(b)),
    ({ item }) => item,
  );
  return groups
    .map((group) => group.filter((moved) => kept.includes(moved)))
    .filter((group) => group.length > 0);
}

/** Names the libraries and their functions. `classNames` are those of the project's contracts. */
export function layOut(
  contract: Contract,
  moves: readonly (readonly MovedFunction[])[],
  classNames: readonly string[],
): LibraryLayout[] {
  const groups = withoutRepeats(moves);
  const newName = nameGiver([...tokensOf(contract.source).map(({ text }) => text), ...classNames]);
  const aliases = new Map(
    uniqueBy(
      groups.flat().flatMap((moved) => aliasOf(moved) ?? []),
      (alias) => alias,
    ).map((alias) => [alias, newName(`${alias.name}Body`)]),
  );
  const helperOf = (moved: MovedFunction): string =>
    moved.kind === 'embedded'
      ? (aliases.get(moved.embedded.alias) ?? '')
      : newName(bareName(moved.item.name) + (moved.kind === 'method' ? '_body' : '_in_library'));

  return groups.map((group, index) => {
    const suffix = /^[a-z]/.test(contract.name) ? '_library' : 'Library';
    const name = newName(`${contract.name}${suffix}${groups.length > 1 ? index + 1 : ''}`);
    const newSelector = nameGiver([]);
    // A forwarded entry point has to keep its name, so those are named first.
    const functions = group
      .toSorted((a, b) => Number(b.kind === 'embedded') - Number(a.kind === 'embedded'))
      .map((moved): LibraryFunction => {
        const own = moved.item.name;
        const selector = newSelector(isReserved(own) ? `run_${bareName(own)}` : own);
        return { ...moved, selector, helper: helperOf(moved) };
      });
    const forwarded = uniqueBy(functions, aliasOf).flatMap((first): ForwardedImpl[] => {
      if (first.kind !== 'embedded') return [];
      const { embedded } = first;
      const ofImpl = functions.filter((one) => aliasOf(one) === embedded.alias);
      const isWhole = ofImpl.length === embedded.functions.length;
      const canForward = isWhole && !ofImpl.some(({ item }) => isReserved(item.name));
      const forwardImpl = canForward ? forwardImplOf(embedded, contract) : undefined;
      return forwardImpl ? [{ embedded, forwardImpl, functions: ofImpl }] : [];
    });
    return {
      name,
      trait: newName(`I${pascalCase(name)}`),
      variable: snakeCase(name) === name ? newName(`${name}_hash`) : newName(snakeCase(name)),
      functions: functions.filter((one) => !forwarded.some((impl) => impl.functions.includes(one))),
      forwarded,
    };
  });
}

export const allFunctionsOf = ({ functions, forwarded }: LibraryLayout): LibraryFunction[] => [
  ...forwarded.flatMap((impl) => impl.functions),
  ...functions,
];
