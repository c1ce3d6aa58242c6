import { relative } from 'node:path';
import type { BuiltLibrary, FailedPlan } from '../../core/explain/split-report.ts';
import type { Split, SplitMove } from '../../core/explain/split.ts';
import { describeBreach, findBreaches } from '../../core/limits.ts';
import { unique } from '../../core/lists.ts';
import type { ContractClass, ContractSize, Failure } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { atStrategy } from '../../core/variant.ts';
import { type Item, itemsOf } from '../../toolchain/cairo/items.ts';
import { throwIfMachineFault } from '../../toolchain/failure.ts';
import { contractUnits } from '../../toolchain/scarb/metadata.ts';
import { type Contract, isRefusal } from '../../toolchain/split/contract.ts';
import { allFunctionsOf, layOut, type LibraryLayout } from '../../toolchain/split/layout.ts';
import { findMove, type MovedFunction } from '../../toolchain/split/moves.ts';
import { writeSplit } from '../../toolchain/split/write-split.ts';
import { buildFigures } from '../build/build.ts';
import type { Run } from '../run.ts';
import { type PatchedFiles, withEdits } from './sources.ts';

/** The project with the splits so far. */
export interface Patched {
  readonly files: PatchedFiles;
  readonly classes: readonly ContractClass[];
}

export type PlanOutcome =
  | { ok: true; patched: Patched; after: ContractSize; libraries: BuiltLibrary[] }
  | {
      ok: false;
      failed: FailedPlan;
      /** The moves that the next plan should do without. */
      suspects: readonly SplitMove[];
      /** By how many percent of its limit a class was too large. */
      overshoot: number;
    };

const keyOf = ({ member, target, path }: ContractClass): string => [member, target, path].join();

/** The contract's own member, and the measured ones that depend on it. */
function membersToBuild({ project, sandbox }: Run, contract: Contract, { classes }: Patched) {
  const { name: owner } = contract.module.crate;
  const usesOwner = (member: { name: string }): boolean =>
    contractUnits(sandbox.metadata, [member]).some((unit) =>
      unit.components_data.some(({ name }) => name === owner),
    );
  return project.members.filter(
    (member) =>
      member.name === owner ||
      (classes.some((built) => built.member === member.name) && usesOwner(member)),
  );
}

function functionsOf(move: SplitMove, contract: Contract): MovedFunction[] {
  const found = findMove(move, contract);
  return isRefusal(found) ? [] : found;
}

/** The names of the items around the place of the compiler's first error. */
function namesAtError({ output }: Failure, text: string): string[] {
  const line = Number(/^ *--> .*?\.cairo:(\d+)/m.exec(output)?.[1]);
  const lineOf = (offset: number): number => text.slice(0, offset).split('\n').length;
  const around = (items: readonly Item[]): string[] =>
    items
      .filter(({ start, end }) => lineOf(start) <= line && line <= lineOf(end))
      .flatMap(({ name, children }) => [name, ...around(children)]);
  return around(itemsOf(text));
}

/** The moves whose new code has the error, or else all. */
function suspectsOf(
  names: readonly string[],
  moves: readonly SplitMove[],
  layouts: readonly LibraryLayout[],
  contract: Contract,
): readonly SplitMove[] {
  const blamed = layouts
    .flatMap(allFunctionsOf)
    .filter(({ item, helper, selector }) =>
      [item.name, helper, selector].some((name) => names.includes(name)),
    )
    .map(({ item }) => item);
  const suspects = moves.filter((move) =>
    functionsOf(move, contract).some(({ item }) => blamed.includes(item)),
  );
  return suspects.length > 0 ? suspects : moves;
}

/** Writes a plan into a copy, builds it with no shortcut, and checks what Scarb made. */
export async function tryPlan(
  run: Run,
  contract: Contract,
  { moves }: Split,
  before: Patched,
): Promise<PlanOutcome> {
  const { project, options, profileSettings } = run;
  const groups = unique(moves.map(({ library }) => library)).map((index) =>
    moves.filter(({ library }) => library === index),
  );
  const layouts = layOut(
    contract,
    groups.map((group) => group.flatMap((move) => functionsOf(move, contract))),
    before.classes.map(({ path }) => lastSegment(path)),
  );
  const rejected = (problem: string, suspects = moves as readonly SplitMove[], log = '') => ({
    ok: false as const,
    failed: { moves: moves.map(({ name }) => name), problem, log: log || null },
    suspects,
    overshoot: 0,
  });

  const edited = await withEdits(run, before.files, contract, writeSplit(contract, layouts));
  if (!edited.ok) {
    throwIfMachineFault('The build of a split', edited.failure);
    return rejected(`scarb fmt failed: ${edited.failure.cause}`);
  }
  const { files, text } = edited.value;
  const texts = Object.fromEntries(
    [...files].map(([path, patched]) => [relative(project.root, path), patched]),
  );
  const members = membersToBuild(run, contract, before).map(({ name }) => name);
  const built = await buildFigures(
    run,
    { ...atStrategy(profileSettings.current), texts },
    { only: { members }, ordinary: true },
    { task: 'split build' },
  );
  if (!built.ok) {
    const { failure } = built;
    throwIfMachineFault('The build of a split', failure);
    const suspects = suspectsOf(namesAtError(failure, text), moves, layouts, contract);
    return rejected(`it does not build: ${failure.cause}`, suspects, failure.log);
  }

  const { classes } = built.value;
  const { path: own } = contract.module;
  const paths = [own, ...layouts.map(({ name }) => own.with(-1, name))].map((path) =>
    path.join('::'),
  );
  const [after, ...sizes] = paths.map((path) => classes.find((one) => one.path === path)?.size);
  const libraries = layouts.flatMap(({ variable }, index): BuiltLibrary[] => {
    const size = sizes[index];
    return size ? [{ size, variable, moves: groups[index] ?? [] }] : [];
  });
  if (!after || libraries.length < layouts.length)
    return rejected('Scarb built no library class, so the build does not use the patched code');

  const ofSplit = classes.filter(({ path }) => paths.includes(path));
  const [breach] = findBreaches(
    ofSplit.map(({ size }) => size),
    options.limits,
    options.headroom,
  );
  if (breach)
    return {
      ...rejected(describeBreach(breach), []),
      overshoot: (100 * breach.excess) / breach.limit,
    };
  // Another contract that runs a moved method would make the library call with no class hash.
  const changed = classes.find((one) => {
    const old = before.classes.find((other) => keyOf(other) === keyOf(one));
    return old && !ofSplit.includes(one) && old.size.casmFelts !== one.size.casmFelts;
  });
  if (changed) return rejected(`it changes ${changed.path}, which uses the moved code too`);

  const others = before.classes.filter((old) => !classes.some((one) => keyOf(one) === keyOf(old)));
  return { ok: true, patched: { files, classes: [...others, ...classes] }, after, libraries };
}
