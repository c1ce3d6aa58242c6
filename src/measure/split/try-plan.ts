import { namesOf } from '../../core/classes.ts';
import type { FailedPlan, SplitLibrary } from '../../core/explain/split-report.ts';
import type { Split } from '../../core/explain/split.ts';
import { groupBy } from '../../core/lists.ts';
import type { ContractClass, ContractSize, Failure } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import type { Variant } from '../../core/variant.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import { type Item, itemsOf } from '../../toolchain/cairo/items.ts';
import { throwIfMachineFault } from '../../toolchain/failure.ts';
import type { Contract } from '../../toolchain/split/contract.ts';
import { layOut } from '../../toolchain/split/layout.ts';
import { buildFigures } from '../build/build.ts';
import type { Measurer } from '../measurer/measurer.ts';
import { findBrokenFeatures } from '../other-builds.ts';
import type { Run } from '../run.ts';
import { problemOfClasses } from './check-classes.ts';
import { testSplit, type TestedSplit } from './check-tests.ts';
import { fileOf } from './sources.ts';
import { withSplit } from './write-patch.ts';

/** The project with the splits so far. */
export interface Patched {
  readonly variant: Variant;
  readonly classes: readonly ContractClass[];
  /** Undefined under `--size-only`, and before the first split. */
  readonly tested?: TestedSplit | undefined;
}

interface RejectedPlan {
  readonly ok: false;
  readonly failed: FailedPlan;
  /** The entry points that the next plan should leave where they are. */
  readonly suspects: readonly string[];
  /** By how many percent of its limit a class was too large. */
  readonly overshoot: number;
}

export type PlanOutcome =
  { ok: true; patched: Patched; after: ContractSize; libraries: SplitLibrary[] } | RejectedPlan;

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

/** Writes a plan into a copy, and proves it: first by the classes that Scarb builds, and then by the tests. */
export async function tryPlan(
  run: Run,
  measurer: Measurer,
  { contract, plan }: { contract: Contract; plan: Split },
  before: Patched,
): Promise<PlanOutcome> {
  const moved = plan.moves.map(({ name }) => name);
  const rejected = (problem: string, blamed: readonly string[] = [], log = ''): RejectedPlan => {
    const suspects = moved.filter((name) => blamed.includes(name));
    const failed = { moves: moved, problem, log: log || null };
    return { ok: false, failed, suspects: suspects.length > 0 ? suspects : moved, overshoot: 0 };
  };
  const failedJob = (problem: string, failure: Failure, blamed?: string[]): RejectedPlan => {
    throwIfMachineFault('The build of a split', failure);
    return rejected(`${problem}: ${failure.cause}`, blamed, failure.log);
  };

  const groups = [...groupBy(plan.moves, ({ library }) => String(library)).values()];
  const classPaths = before.classes.map(({ path }) => path);
  const names = groups.map((group) => group.map(({ name }) => name));
  const layout = layOut(contract, names, classPaths.map(lastSegment));
  const written = await withSplit(run, before.variant, layout, classPaths);
  if (!written.ok) return failedJob('scarb fmt failed', written.failure);
  const variant = written.value;
  const built = await buildFigures(
    run,
    variant,
    { names: namesOf(before.classes), ordinary: true },
    { task: 'split build' },
  );
  if (!built.ok) {
    const text = variant.texts?.[fileOf(run, contract.module.file)] ?? '';
    return failedJob('it does not build', built.failure, namesAtError(built.failure, text));
  }

  const { classes } = built.value;
  const { path } = contract.module;
  const paths = {
    contract: path.join('::'),
    libraries: layout.libraries.map(({ name }) => path.with(-1, name).join('::')),
  };
  const wrong = problemOfClasses(run, paths, { before: before.classes, after: classes });
  if (wrong?.breach)
    return {
      ...rejected(wrong.problem),
      suspects: [],
      overshoot: (100 * wrong.breach.excess) / wrong.breach.limit,
    };
  if (wrong) return rejected(wrong.problem);

  const [broken, tested, hashes] = await Promise.all([
    findBrokenFeatures(run, before.variant, variant),
    run.options.sizeOnly ? undefined : testSplit(run, measurer, variant),
    run.libraryHashes.refresh({ variant, priority: PRIORITY.contracts }),
  ]);
  if (!hashes.ok) return failedJob('it does not build', hashes.failure);
  if (broken) return failedJob('it does not build with other features', broken.failure);
  if (tested && 'problem' in tested) return rejected(tested.problem, tested.called, tested.log);

  const sizeOf = (wanted: string): ContractSize => {
    const found = classes.find((one) => one.path === wanted);
    if (!found) throw new Error(`The checked build has no class of ${wanted}`);
    return found.size;
  };
  const libraries = paths.libraries.flatMap((library, index) =>
    hashes.value.libraries
      .filter((one) => one.path === library)
      .map(({ constant, hash }) => ({
        size: sizeOf(library),
        constant,
        classHash: hash,
        moves: groups[index] ?? [],
      })),
  );
  const patched = { variant, classes, tested };
  return { ok: true, patched, after: sizeOf(paths.contract), libraries };
}
