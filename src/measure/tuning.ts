import { findClasses, nameOf, resolveExempt, sizesOf } from '../core/classes.ts';
import { usageError } from '../core/errors.ts';
import { withExemptions } from '../core/limits.ts';
import { unique } from '../core/lists.ts';
import type { ContractClass, ContractSize, Measurement } from '../core/measurement.ts';
import type { Options } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import type { Strategy } from '../core/strategy.ts';
import { worthDeferring } from '../core/sweep/deferral.ts';
import { sortedBy } from '../core/text.ts';
import { hashOf } from '../files/hash.ts';
import type { Member } from '../toolchain/scarb/project.ts';

/** Which contracts are tuned, and what has to be built for them. */
export interface Tuning {
  readonly scope: Report['scope'];
  /** Every class of the workspace at the current setting. */
  readonly classes: readonly ContractClass[];
  /** Names of the deployable ones that are tuned. */
  readonly tunedContracts: readonly string[];
  /** Words of `--contracts` that name no deployable contract. The tests may know them. */
  readonly notDeployable: readonly string[];
  readonly exempt: readonly string[];
  /** These are built for every variant, and the others for those that are advised. */
  readonly tunedMembers: readonly Member[];
  readonly otherMembers: readonly Member[];
  /** The untuned contracts of `tunedMembers` are also weighed only where a variant is advised. */
  readonly defersOthers: boolean;
}

/** A name is looked for among the selected members first, and then in the rest of the workspace. */
export function chooseTuning(
  classes: readonly ContractClass[],
  members: readonly Member[],
  options: Options,
): Tuning {
  const selected = classes.filter(({ member }) => options.packages.includes(member));
  const found = options.contracts.map((word) => {
    const near = findClasses(word, selected.map(nameOf));
    return near.length > 0 ? near : findClasses(word, classes.map(nameOf));
  });
  const tunedContracts = unique(options.contracts.length > 0 ? found.flat() : selected.map(nameOf));
  const isLibrary = options.contracts.length === 0 && tunedContracts.length === 0;
  if (isLibrary && options.scope === 'contracts') {
    throw usageError(
      'There is no deployable contract to tune.',
      'Use --scope project, or add [[target.starknet-contract]] to the manifest.',
    );
  }
  const scope = options.scope ?? (isLibrary ? 'project' : 'contracts');
  const exempt = resolveExempt(options.exempt, classes.map(nameOf), options.lenientExempt);

  const builders = tunedContracts.map(
    (name) => [...selected, ...classes].find((built) => nameOf(built) === name)?.member,
  );
  const tunedMembers = members.filter(({ name }) => builders.includes(name));
  const otherMembers = members.filter(
    ({ name }) => !builders.includes(name) && classes.some(({ member }) => member === name),
  );

  const sizes = withExemptions(
    sizesOf(classes.filter(({ member }) => builders.includes(member))),
    exempt,
  );
  const isTuned = ({ path }: ContractSize): boolean => tunedContracts.includes(path);
  const [only, ...more] = tunedMembers;
  return {
    scope,
    classes,
    tunedContracts,
    notDeployable: options.contracts.filter((_, index) => found[index]?.length === 0),
    exempt,
    tunedMembers,
    otherMembers,
    defersOthers:
      scope === 'contracts' &&
      only?.contractTargets.length === 1 &&
      more.length === 0 &&
      // Scarb runs that script, which may write sources, only for the package that it is asked for.
      !only.hasBuildScript &&
      worthDeferring(
        sizes.filter(isTuned),
        sizes.filter((size) => !isTuned(size)),
        options,
      ),
  };
}

export const hashClasses = (classes: readonly ContractClass[]): string =>
  hashOf(unique(classes.map((built) => JSON.stringify([built.hash, built.size]))).sort());

/** The sizes of a variant, with no gas yet. `classes` are named, and come from `tunedMembers`. */
export function measurementOf(
  strategy: Strategy,
  { tunedContracts, tunedMembers, classes: current }: Tuning,
  classes: readonly ContractClass[],
  testOnly: readonly ContractSize[] = [],
): Measurement {
  const tuned = classes.filter((built) => tunedContracts.includes(nameOf(built)));
  const others = classes.filter((built) => !tuned.includes(built));
  const all = current.filter(({ member }) => tunedMembers.some(({ name }) => name === member));
  return {
    strategy,
    contracts: sortedBy([...sizesOf(tuned), ...testOnly], ({ path }) => path),
    otherContracts: sizesOf(others),
    tests: [],
    entryPoints: [],
    tunedClasses: hashClasses(tuned),
    otherClasses: classes.length < all.length ? undefined : hashClasses(others),
    shortcuts: [],
  };
}
