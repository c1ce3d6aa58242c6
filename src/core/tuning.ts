import { findClasses, namedIn, nameOf, resolveExempt } from './classes.ts';
import { usageError } from './errors.ts';
import { withLibraries } from './libraries.ts';
import { unique } from './lists.ts';
import type { ContractClass } from './measurement.ts';
import type { Options } from './options.ts';
import type { Report } from './report.ts';

/** Which contracts are tuned. */
export interface Tuning {
  readonly scope: Report['scope'];
  /** Names of the deployable classes that are tuned. */
  readonly tuned: readonly string[];
  /** Words of `--contracts` that name no deployable contract. The tests may know them. */
  readonly notDeployable: readonly string[];
  readonly exempt: readonly string[];
  /** The members that build the tuned classes. */
  readonly members: readonly string[];
}

/** A name is looked for among the selected members first, and then in the rest of the workspace. */
export function findContracts(
  classes: readonly ContractClass[],
  options: Pick<Options, 'packages' | 'contracts'>,
): Pick<Tuning, 'tuned' | 'notDeployable' | 'members'> {
  const selected = classes.filter(({ member }) => options.packages.includes(member));
  const found = options.contracts.map((word) => {
    const near = findClasses(word, selected.map(nameOf));
    return near.length > 0 ? near : findClasses(word, classes.map(nameOf));
  });
  const tuned = withLibraries(
    options.contracts.length > 0 ? found.flat() : selected.map(nameOf),
    classes,
  );
  return {
    tuned,
    notDeployable: options.contracts.filter((_, index) => found[index]?.length === 0),
    members: unique(
      tuned.flatMap((name) => namedIn([...selected, ...classes], [name])[0]?.member ?? []),
    ),
  };
}

export function chooseTuning(classes: readonly ContractClass[], options: Options): Tuning {
  const contracts = findContracts(classes, options);
  const isLibrary = options.contracts.length === 0 && contracts.tuned.length === 0;
  if (isLibrary && options.scope === 'contracts') {
    throw usageError(
      'There is no deployable contract to tune.',
      'Use --scope project, or add [[target.starknet-contract]] to the manifest.',
    );
  }
  return {
    scope: options.scope ?? (isLibrary ? 'project' : 'contracts'),
    ...contracts,
    exempt: resolveExempt(options.exempt, classes.map(nameOf), options.lenientExempt),
  };
}
