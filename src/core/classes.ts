import { unique, uniqueBy } from './lists.ts';
import { type ContractClass, type ContractSize, FIGURES } from './measurement.ts';
import { findPath, requirePath } from './names.ts';
import { sortedBy } from './text.ts';

// Several targets can build one contract, and with other features they build another class of it.
// The first class has the contract's path for its name, and each other has `path@target`.

const named = (built: ContractClass, path: string): ContractClass => ({
  ...built,
  size: { ...built.size, path },
});

export const nameOf = ({ size }: ContractClass): string => size.path;

type Place = Pick<ContractClass, 'member' | 'target' | 'path'>;

/** The name of the class that a target builds of a contract. */
export interface ClassName extends Place {
  readonly name: string;
}

export const namesOf = (classes: readonly ContractClass[]): ClassName[] =>
  classes.map(({ member, target, path, size }) => ({ member, target, path, name: size.path }));

export const samePlace = (a: Place, b: Place): boolean =>
  a.target === b.target && a.path === b.path;

/** Whether two builds gave one contract the same class, in Sierra and in CASM. */
const sameClass = (a: ContractClass, b: ContractClass): boolean =>
  samePlace(a, b) &&
  a.hash === b.hash &&
  FIGURES.every((figure) => a.size[figure] === b.size[figure]);

/** Whether each of these classes is among the others. */
export const allAmong = (
  these: readonly ContractClass[],
  others: readonly ContractClass[],
): boolean => these.every((built) => others.some((other) => sameClass(built, other)));

export const namedIn = (
  classes: readonly ContractClass[],
  names: readonly string[],
): ContractClass[] => classes.filter((built) => names.includes(nameOf(built)));

/**
 * Equal classes of one contract get one name. The member that defines the contract is named first.
 * A variant's classes keep the names that they have in `current`.
 */
export function nameClasses(
  classes: readonly ContractClass[],
  current: readonly ClassName[] = [],
): ContractClass[] {
  const defines = ({ path, member }: ContractClass): boolean => path.startsWith(`${member}::`);
  const byTarget = sortedBy(classes, (built) => `${defines(built) ? 0 : 1} ${built.target}`);
  const done: ContractClass[] = [];
  for (const built of byTarget) {
    const equal = done.find(({ path, hash }) => path === built.path && hash === built.hash);
    const name = current.find((other) => samePlace(other, built))?.name ?? nameOf(equal ?? built);
    const taken = done.some((other) => nameOf(other) === name && other.hash !== built.hash);
    done.push(named(built, taken ? `${built.path}@${built.target}` : name));
  }
  return done;
}

export const sizesOf = (classes: readonly ContractClass[]): ContractSize[] =>
  sortedBy(uniqueBy(classes, nameOf), nameOf).map(({ size }) => size);

/** The module path of the contract that a class of this name is built from. */
export const contractPathOf = (name: string): string => name.replace(/@.*/, '');

/** The names that a user's word stands for: one class if it has an `@`, else all of a contract. */
export function findClasses(word: string, names: readonly string[], find = findPath): string[] {
  const exact = word.includes('@');
  const found = find('contract', word, exact ? names : unique(names.map(contractPathOf)));
  return unique(names).filter((name) => (exact ? name : contractPathOf(name)) === found);
}

/** `lenient` passes over a word that names no class. */
export const resolveExempt = (
  words: readonly string[],
  names: readonly string[],
  lenient: boolean,
): string[] =>
  unique(
    words.flatMap((word) => findClasses(word, names, lenient ? findPath : requirePath)),
  ).sort();
