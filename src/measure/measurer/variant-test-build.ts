import { samePlace } from '../../core/classes.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { hashFile, hashOf } from '../../files/hash.ts';
import { remove } from '../../files/temp.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import { readSierra } from '../../toolchain/scarb/classes.ts';
import { usesDeployableClasses } from '../../toolchain/snforge/commands.ts';
import { type Deployable, fileNamed, type Files } from '../build/files.ts';
import type { Run } from '../run.ts';
import type { ClassSwap, TestBuild } from '../tests/build.ts';
import type { TestRunner } from '../tests/runner.ts';
import type { Current } from './current.ts';

/** The test build on which a variant's tests run. */
export interface VariantTestBuild {
  readonly build: TestBuild;
  /** A hash of what was compiled for this variant's tests. Undefined if nothing was. */
  readonly hash: string | undefined;
  readonly seconds: number;
  /** Deletes the files that were built for this variant. */
  readonly close: () => void;
}

export interface VariantTestOrder {
  readonly variant: Variant;
  /** The classes that get the variant. Undefined if test code and all contracts get it. */
  readonly swapped?: Deployable | undefined;
  /** The paths of the test-only contracts that get the variant too. */
  readonly testOnly: readonly string[];
  readonly ordinary: boolean;
  readonly timeLimit: number | undefined;
}

async function hashEach(
  files: Iterable<string>,
  hash: (file: string) => Promise<string>,
): Promise<string> {
  const hashes: string[] = [];
  for (const file of files) hashes.push(await hash(file));
  return hashOf(hashes);
}

/** Puts the swapped classes of a variant's test build into the current setting's test build. */
async function swapInto(swap: ClassSwap, own: TestBuild): Promise<VariantTestBuild> {
  const swapped = new Map(
    [...own.files].filter(([file]) => swap.contracts.some(({ sierra }) => sierra === file)),
  );
  const build = { ...swap.build, files: new Map([...swap.build.files, ...swapped]) };
  if (own.folder === swap.build.folder)
    return { build, hash: undefined, seconds: 0, close: () => undefined };
  const hash = await hashEach(swapped.values(), async (file) => (await readSierra(file)).hash);
  return { build, hash, seconds: own.seconds, close: () => remove(own.folder) };
}

export async function buildVariantTests(
  { options, shortcuts }: Run,
  runner: TestRunner,
  current: Current,
  { variant, swapped, testOnly, ordinary, timeLimit }: VariantTestOrder,
): Promise<Outcome<VariantTestBuild>> {
  let swap: ClassSwap | undefined;
  if (swapped) {
    const build = await current.testBuild();
    if (!build.ok) return build;
    const paths = [...swapped.classes.map(({ path }) => path), ...testOnly];
    const contracts = usesDeployableClasses(options)
      ? []
      : build.value.contracts.filter(({ path }) => paths.includes(path));
    swap = { build: build.value, contracts, currentClasses: current.classes, deployable: swapped };
  }

  const order = { priority: PRIORITY.testBuild, variant, swap, timeLimit };
  const outcome = await (ordinary
    ? runner.build({ ...order, task: 'proof test build' })
    : shortcuts.buildTests(runner.build, { ...order, task: 'test build' }));
  if (!outcome.ok) return outcome;
  const own = outcome.value;
  if (swap) return succeeded(await swapInto(swap, own));
  const hash = await hashEach(own.files.values(), hashFile);
  return succeeded({ build: own, hash, seconds: own.seconds, close: () => remove(own.folder) });
}

/** The files of the current setting's deployable build, with a variant's classes in place of its own. */
export function withVariantClasses(current: Deployable, variant: Deployable): Files {
  const replaced = variant.classes.flatMap((built) => {
    const old = current.classes.find((other) => samePlace(other, built));
    return (['sierra', 'casm'] as const).map(
      (kind) => [(old ?? built)[kind], fileNamed(variant.files, built[kind])] as const,
    );
  });
  return new Map([...current.files, ...replaced]);
}
