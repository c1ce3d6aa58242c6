import { usageError } from '../core/errors.ts';
import { once, unique, uniqueBy } from '../core/lists.ts';
import type { ContractSize, Measurement } from '../core/measurement.ts';
import { findPath } from '../core/names.ts';
import type { Report } from '../core/report.ts';
import type { Strategy } from '../core/strategy.ts';
import { sortedBy } from '../core/text.ts';
import { hashOf } from '../files/hash.ts';
import type { Member } from '../toolchain/scarb/project.ts';
import type { BuiltClass } from './jobs/contract-builds.ts';
import { type Order, PRIORITY, required } from './jobs/orders.ts';
import type { Lab } from './lab/lab.ts';
import { type SweepLab, weigh } from './sweep-lab.ts';

/** What the deployable build at the current setting shows. */
export interface Survey {
  readonly scope: Report['scope'];
  /** Paths of the deployable tuned contracts. */
  readonly tuned: readonly string[];
  /** Names in `--contracts` that no deployable contract has. The tests may know them. */
  readonly unplaced: readonly string[];
  /** The members that hold tuned contracts. They are built at every strategy. */
  readonly homes: readonly Member[];
  /** The classes of `homes`. */
  readonly classes: readonly BuiltClass[];
  /** The classes of the whole workspace. */
  readonly everything: () => Promise<BuiltClass[]>;
}

/** The sizes of one strategy, with no gas yet. */
export function sized(
  strategy: Strategy,
  survey: Survey,
  classes: readonly BuiltClass[],
  testOnly: readonly ContractSize[] = [],
): Measurement {
  const tuned = classes.filter(({ size }) => survey.tuned.includes(size.path));
  const others = classes.filter((built) => !tuned.includes(built));
  const byPath = (sizes: ContractSize[]) => sortedBy(sizes, ({ path }) => path);
  const hashAll = (some: BuiltClass[]) => hashOf(some.map(({ hash }) => hash).sort());
  return {
    strategy,
    contracts: byPath([...tuned.map(({ size }) => size), ...testOnly]),
    otherContracts: byPath(others.map(({ size }) => size)),
    tests: [],
    entryPoints: [],
    output: hashAll(tuned),
    otherOutput: classes.length < survey.classes.length ? undefined : hashAll(others),
  };
}

export const membersHolding = ({ project }: Lab, classes: readonly BuiltClass[]): Member[] =>
  project.members.filter(({ name }) => classes.some(({ member }) => member === name));

export const pathsOf = (classes: readonly BuiltClass[]): string[] =>
  classes.map(({ size }) => size.path);

/** A name is looked for among the selected members first, and then in the rest of the workspace. */
export async function takeSurvey(lab: SweepLab): Promise<Survey> {
  const { options, project, selected } = lab;
  const atCurrent = async (task: Order['task'], priority: number, members: readonly Member[]) =>
    required(lab, await weigh(lab, { task, strategy: lab.conditions.current, priority, members }));

  const near = await atCurrent('contracts', PRIORITY.survey, selected);
  const everything = once(async () => {
    const far = await atCurrent(
      'other contracts',
      PRIORITY.contracts,
      project.members.filter((member) => !selected.includes(member)),
    );
    return uniqueBy([...near, ...far], ({ size }) => size.path);
  });

  const find = (name: string, classes: readonly BuiltClass[]) =>
    findPath('contract', name, pathsOf(classes));
  const known = options.contracts.every((name) => find(name, near)) ? near : await everything();
  const found = options.contracts.map((name) => find(name, near) ?? find(name, known));
  const tuned =
    options.contracts.length > 0
      ? unique(found.filter((path) => path !== undefined))
      : pathsOf(near);
  const isLibrary = options.contracts.length === 0 && tuned.length === 0;
  if (isLibrary && options.scope === 'contracts') {
    throw usageError(
      'There is no deployable contract to tune.',
      'Use --scope project, or add [[target.starknet-contract]] to the manifest.',
    );
  }
  const homes = membersHolding(
    lab,
    known.filter(({ size }) => tuned.includes(size.path)),
  );
  return {
    scope: options.scope ?? (isLibrary ? 'project' : 'contracts'),
    tuned,
    unplaced: options.contracts.filter((_, index) => found[index] === undefined),
    homes,
    classes: known.filter(({ member }) => homes.some(({ name }) => name === member)),
    everything,
  };
}
