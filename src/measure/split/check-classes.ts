import { samePlace } from '../../core/classes.ts';
import { type Breach, describeBreach, findBreaches, libfuncBreaches } from '../../core/limits.ts';
import type { ContractClass } from '../../core/measurement.ts';
import type { Run } from '../run.ts';

/** The module paths of a split contract and of its new libraries. */
export interface SplitPaths {
  readonly contract: string;
  readonly libraries: readonly string[];
}

/** What is wrong with the classes of a split, as a clause. `breach` is set if a class is too large. */
export function problemOfClasses(
  { options }: Run,
  { contract, libraries }: SplitPaths,
  { before, after }: Record<'before' | 'after', readonly ContractClass[]>,
): { problem: string; breach?: Breach } | undefined {
  for (const library of libraries) {
    const hashes = new Set(after.filter(({ path }) => path === library).map(({ hash }) => hash));
    if (hashes.size === 0) return { problem: `no target builds ${library}` };
    if (hashes.size > 1)
      return {
        problem: `two targets build different classes of ${library}, and one hash cannot fit both`,
      };
  }

  const ofSplit = after.filter(({ path }) => [contract, ...libraries].includes(path));
  const sizes = ofSplit.map(({ size }) => size);
  const [breach] = findBreaches(sizes, options.limits, options.headroom);
  if (breach) return { problem: describeBreach(breach), breach };
  const [libfunc] = libfuncBreaches(before, []).length > 0 ? [] : libfuncBreaches(ofSplit, []);
  if (libfunc) return { problem: describeBreach(libfunc) };

  for (const old of before) {
    const now = after.find((one) => samePlace(one, old));
    if (!now || (old.path !== contract && now.hash !== old.hash))
      return { problem: `the class of ${old.path} changes too` };
    if (now.interfaceHash !== old.interfaceHash)
      return { problem: 'the contract has other selectors or signatures than before' };
  }
  return undefined;
}
