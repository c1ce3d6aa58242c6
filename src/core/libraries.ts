// A contract that `--split` has split holds the class hash of each of its libraries, so they only work together.
import { nameOf } from './classes.ts';
import type { Breach } from './limits.ts';
import { unique, uniqueBy } from './lists.ts';
import type { ContractClass } from './measurement.ts';

/** These names of classes, with the libraries of each split contract and the contract of each library. */
export function withLibraries(
  names: readonly string[],
  classes: readonly ContractClass[],
): string[] {
  const contractOf = ({ library, path }: ContractClass): string => library?.contract ?? path;
  const split = classes.flatMap(({ library }) => library?.contract ?? []);
  const named = classes.filter((one) => names.includes(nameOf(one))).map(contractOf);
  const partners = classes.filter(
    (one) => split.includes(contractOf(one)) && named.includes(contractOf(one)),
  );
  return unique([...names, ...partners.map(nameOf)]);
}

/** Every call of a moved entry point fails if its contract has a stale hash. */
export const staleHashBreaches = (
  classes: readonly ContractClass[],
  exempt: readonly string[],
): Breach[] =>
  uniqueBy(classes, ({ path }) => path).flatMap(({ path, library }): Breach[] =>
    library?.isStale && !exempt.includes(library.contract)
      ? [
          {
            contract: library.contract,
            figure: 'classHash',
            library: path,
            value: 1,
            limit: 0,
            excess: 1,
          },
        ]
      : [],
  );
