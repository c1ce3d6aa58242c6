import { join } from 'node:path';
import { namedIn, samePlace } from '../core/classes.ts';
import { unique } from '../core/lists.ts';
import { type Measurement, type Outcome, succeeded } from '../core/measurement.ts';
import { requirePath } from '../core/names.ts';
import { sameVariant, type Variant } from '../core/variant.ts';
import { hashFile, hashOf } from '../files/hash.ts';
import { remove } from '../files/temp.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import { readSierra } from '../toolchain/scarb/classes.ts';
import { usesDeployableClasses } from '../toolchain/snforge/commands.ts';
import type { Current } from './current.ts';
import type { Needs } from './measure.ts';
import type { Run } from './run.ts';
import {
  type ClassSwap,
  type Deployable,
  type Files,
  filesOfBuild,
  type TestBuild,
} from './tests/build.ts';
import type { Gas } from './tests/results.ts';
import { testsContainContracts } from './tests/runner.ts';
import { gasOfSuite } from './tests/suite.ts';
import { measureTestOnly } from './tests/test-only.ts';
import { variantTester } from './tests/variant-runs.ts';

export interface GasNeeds {
  readonly current: Current;
  /** The names of the classes that get the variant, or else test code and all contracts get it. */
  readonly varies: readonly string[] | 'all code';
  /** Words of `--contracts` that name contracts which only the tests have. Those get it too. */
  readonly testOnly?: readonly string[];
  /** The gas of each entry point too. */
  readonly entryPoints?: boolean;
}

type VariantGas = Gas & Pick<Measurement, 'testOnly' | 'testCode'> & { readonly seconds?: number };

/** Whether the tests need the files of a variant's deployable classes. */
export async function readsClasses(
  variant: Variant,
  { current, varies }: GasNeeds,
): Promise<boolean> {
  if (sameVariant(variant, current.variant)) return false;
  const { tests, readsDeployable } = await current.suite;
  return tests.length > 0 && (varies !== 'all code' || readsDeployable);
}

async function hashEach(
  files: Iterable<string>,
  hash: (file: string) => Promise<string>,
): Promise<string> {
  const hashes: string[] = [];
  for (const file of files) hashes.push(await hash(file));
  return hashOf(hashes);
}

/** The current setting's deployable build, with a variant's classes in place of its own. */
function overlay(current: Deployable, variant: Deployable): Files {
  const replaced = variant.classes.flatMap((built) => {
    const old = current.classes.find((other) => samePlace(other, built));
    return (['sierra', 'casm'] as const).map(
      (kind) => [(old ?? built)[kind], join(variant.folder, built[kind])] as const,
    );
  });
  return new Map([...filesOfBuild(current.folder), ...replaced]);
}

/** The current test build with the swapped classes of `own`, and a hash of what was taken from it. */
async function testCodeOf(own: TestBuild, swap: ClassSwap | undefined) {
  if (!swap) return { build: own, hash: await hashEach(own.files.values(), hashFile) };
  const swapped = new Map(
    [...own.files].filter(([file]) => swap.contracts.some(({ sierra }) => sierra === file)),
  );
  const build = { ...swap.build, files: new Map([...swap.build.files, ...swapped]) };
  if (own.folder === swap.build.folder) return { build, hash: undefined };
  return {
    build,
    hash: await hashEach(swapped.values(), async (file) => (await readSierra(file)).hash),
  };
}

/** Gives the function that finds the gas of a variant whose contracts are built. */
export function gasMeasurer({
  options,
  sandbox,
  runner,
  shortcuts,
}: Pick<Run, 'options' | 'sandbox' | 'runner' | 'shortcuts'>) {
  const runTests = runner && variantTester(runner, shortcuts);

  async function swapOf(
    current: Current,
    deployable: Deployable,
    testOnly: readonly string[],
  ): Promise<ClassSwap> {
    const build = await current.testBuild();
    const paths = [...deployable.classes.map(({ path }) => path), ...testOnly];
    const contracts = usesDeployableClasses(options)
      ? []
      : build.contracts.filter(({ path }) => paths.includes(path));
    return { build, contracts, currentClasses: current.classes, deployable };
  }

  return async (
    variant: Variant,
    built: Deployable,
    { current, varies, testOnly: words = [], entryPoints }: GasNeeds,
    { shortcuts: quick, timeLimit }: Pick<Needs, 'shortcuts' | 'timeLimit'>,
  ): Promise<Outcome<VariantGas>> => {
    const suite = await current.suite;
    const known = unique([...current.classes.map(({ path }) => path), ...suite.contracts]);
    const paths = words.map((word) => requirePath('contract', word, known));
    const testOnlyIn = (build: TestBuild) =>
      measureTestOnly(sandbox.copies, runner?.sierraCompiler, { variant, build, paths });

    if (
      !runTests ||
      sameVariant(variant, current.variant) ||
      suite.tests.length + paths.length === 0
    ) {
      const sizes = paths.length > 0 ? await testOnlyIn(await current.testBuild()) : succeeded([]);
      return sizes.ok ? succeeded({ ...gasOfSuite(suite), testOnly: sizes.value }) : sizes;
    }

    const allCode = varies === 'all code' || testsContainContracts(runner);
    const deployable = {
      ...built,
      classes: allCode ? built.classes : namedIn(built.classes, varies),
    };
    const swap = allCode ? undefined : await swapOf(current, deployable, paths);
    const order = { priority: PRIORITY.testBuild, variant, swap, timeLimit };
    const own = await (quick
      ? shortcuts.through(({ buildTests }) => buildTests, runner.build, {
          ...order,
          task: 'test build',
        })
      : runner.build({ ...order, task: 'proof test build' }));
    if (!own.ok) return own;

    try {
      const sizes = await testOnlyIn(own.value);
      if (!sizes.ok) return sizes;
      const { build, hash: testCode } = await testCodeOf(own.value, swap);
      const files = suite.readsDeployable
        ? overlay(await current.deployable(), deployable)
        : undefined;
      const inputs = { classes: deployable.classes, testCode };
      const gas = await runTests(
        current,
        { variant, build, deployable: files, entryPoints },
        inputs,
        quick && !allCode,
      );
      const seconds = testCode === undefined ? 0 : own.value.seconds;
      return gas.ok ? succeeded({ ...gas.value, testOnly: sizes.value, testCode, seconds }) : gas;
    } finally {
      if (own.value.folder !== swap?.build.folder) remove(own.value.folder);
    }
  };
}
