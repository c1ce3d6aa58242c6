import { namedIn } from '../../core/classes.ts';
import { unique } from '../../core/lists.ts';
import {
  type ContractSize,
  type Gas,
  type Measurement,
  type Outcome,
  succeeded,
  unmeasured,
} from '../../core/measurement.ts';
import { requirePath } from '../../core/names.ts';
import { sameVariant, type Variant } from '../../core/variant.ts';
import type { Build, BuildFigures } from '../build/build.ts';
import type { Deployable, Files } from '../build/files.ts';
import type { Run } from '../run.ts';
import type { TestRunner } from '../tests/runner.ts';
import { gasOfSuite } from '../tests/suite.ts';
import { measureTestOnly } from '../tests/test-only.ts';
import { testsContainContracts } from '../tests/tools.ts';
import { type Current, suiteOf } from './current.ts';
import { variantTester } from './variant-runs.ts';
import {
  buildVariantTests,
  type VariantTestOrder,
  withVariantClasses,
} from './variant-test-build.ts';

/** Which code gets the variant while the tests run. The whole request is part of the cache key. */
export interface GasRequest {
  /** The names of the classes that get the variant, or else test code and all contracts. */
  readonly varies: readonly string[] | 'all code';
  /** Words of `--contracts` that name contracts which only the tests have. These get the variant too. */
  readonly testOnly?: readonly string[];
  /** Rules out every shortcut. */
  readonly ordinary?: boolean;
}

interface VariantGas extends Gas {
  readonly testOnly: ContractSize[];
  readonly testCode?: string | undefined;
  /** How long the variant's own test build took. */
  readonly seconds: number;
}

/** A build's figures, as a measurement with no gas. */
export const withoutGas = (
  variant: Variant,
  { classes, shortcuts, seconds, cached }: BuildFigures,
): Measurement => ({ ...unmeasured(variant), classes, shortcuts, seconds, cached });

function withGas(sizes: Measurement, tested: Outcome<VariantGas>): Measurement {
  if (!tested.ok) return { ...sizes, cached: false, failure: tested.failure };
  const seconds = Math.max(sizes.seconds, tested.value.seconds);
  return { ...sizes, ...tested.value, seconds, cached: false };
}

/** Gives the function that runs the tests on a variant whose contracts are built. */
export function gasMeasurer(run: Run, runner: TestRunner, current: Current) {
  const { copies } = run.sandbox;
  const runTests = variantTester(run, runner, current);

  async function atCurrentSetting(paths: readonly string[]): Promise<Outcome<VariantGas>> {
    const gas = { ...gasOfSuite(await suiteOf(current)), testOnly: [], seconds: 0 };
    if (paths.length === 0) return succeeded(gas);
    const build = await current.testBuild();
    if (!build.ok) return build;
    const order = { variant: current.variant, build: build.value, paths };
    const sizes = await measureTestOnly(copies, runner.sierraCompiler, order);
    return sizes.ok ? succeeded({ ...gas, testOnly: sizes.value }) : sizes;
  }

  /** What a test that reads `target/` is to find there. Undefined if no test does. */
  async function filesToRead(varied: Deployable | undefined): Promise<Outcome<Files | undefined>> {
    if (!varied || !(await suiteOf(current)).readsDeployable) return succeeded(undefined);
    if (varied.classes.length >= current.classes.length) return succeeded(varied.files);
    const atCurrent = await current.files();
    return atCurrent.ok ? succeeded(withVariantClasses(atCurrent.value, varied)) : atCurrent;
  }

  async function atVariant(
    order: VariantTestOrder,
    classes: Build['classes'],
    varied: Deployable | undefined,
  ): Promise<Outcome<VariantGas>> {
    const { variant, testOnly: paths, swapped, ordinary } = order;
    const tests = await buildVariantTests(run, runner, current, order);
    if (!tests.ok) return tests;

    const { build, hash: testCode, seconds, close } = tests.value;
    try {
      const sizes = await measureTestOnly(copies, runner.sierraCompiler, { variant, build, paths });
      if (!sizes.ok) return sizes;
      const files = await filesToRead(varied);
      if (!files.ok) return files;
      const gas = await runTests(
        { variant, build, deployable: files.value },
        { classes, testCode },
        ordinary || !swapped,
      );
      return gas.ok ? succeeded({ ...gas.value, testOnly: sizes.value, testCode, seconds }) : gas;
    } finally {
      close();
    }
  }

  return async (
    variant: Variant,
    build: Build,
    { varies, testOnly: words = [], ordinary = false }: GasRequest,
    timeLimit: number | undefined,
  ): Promise<Measurement> => {
    const suite = await suiteOf(current);
    const allPaths = unique([...current.classes.map(({ path }) => path), ...suite.contracts]);
    const testOnly = words.map((word) => requirePath('contract', word, allPaths));
    if (sameVariant(variant, current.variant) || suite.tests.length + testOnly.length === 0)
      return withGas(withoutGas(variant, build), await atCurrentSetting(testOnly));

    const order = { variant, testOnly, ordinary, timeLimit };
    const names = varies === 'all code' || testsContainContracts(runner) ? undefined : varies;
    if (!names && !suite.readsDeployable)
      return withGas(withoutGas(variant, build), await atVariant(order, build.classes, undefined));

    const files = await build.files();
    if (!files.ok) return { ...unmeasured(variant), failure: files.failure };
    // The row takes its classes from the files, so that confirming it checks what the tests ran on.
    const sizes = withoutGas(variant, { ...build, ...files.value });
    const classes = names ? namedIn(sizes.classes, names) : sizes.classes;
    const varied = { ...files.value, classes };
    return withGas(sizes, await atVariant({ ...order, swapped: names && varied }, classes, varied));
  };
}
