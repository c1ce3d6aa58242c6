import { namedIn } from '../../core/classes.ts';
import { unique } from '../../core/lists.ts';
import { type ContractSize, type Gas, type Outcome, succeeded } from '../../core/measurement.ts';
import { requirePath } from '../../core/names.ts';
import { sameVariant, type Variant } from '../../core/variant.ts';
import type { Run } from '../run.ts';
import type { Deployable } from '../tests/build.ts';
import type { TestRunner } from '../tests/runner.ts';
import { gasOfSuite } from '../tests/suite.ts';
import { measureTestOnly } from '../tests/test-only.ts';
import { testsContainContracts } from '../tests/tools.ts';
import { type CurrentBuilds, suiteOf } from './current.ts';
import { variantTester } from './variant-runs.ts';
import { buildVariantTests, withVariantClasses } from './variant-test-build.ts';

/** Which code gets the variant while the tests run. It is part of the cache key, whole. */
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

/** Measures the gas of variants whose contracts are built. */
export function gasMeasurer(run: Run, runner: TestRunner, builds: CurrentBuilds) {
  const { current } = builds;
  const runTests = variantTester(run, runner, builds);
  const variesAllCode = ({ varies }: GasRequest): boolean =>
    varies === 'all code' || testsContainContracts(runner);

  /** Whether the tests need the files of a variant's deployable classes. */
  async function readsFiles(variant: Variant, request: GasRequest): Promise<boolean> {
    if (sameVariant(variant, current.variant)) return false;
    const { tests, readsDeployable } = await suiteOf(current);
    return tests.length > 0 && (!variesAllCode(request) || readsDeployable);
  }

  async function atCurrentSetting(paths: readonly string[]): Promise<Outcome<VariantGas>> {
    const gas = { ...gasOfSuite(await suiteOf(current)), testOnly: [], seconds: 0 };
    if (paths.length === 0) return succeeded(gas);
    const build = await builds.testBuild();
    if (!build.ok) return build;
    const order = { variant: current.variant, build: build.value, paths };
    const sizes = await measureTestOnly(run.sandbox.copies, runner.sierraCompiler, order);
    return sizes.ok ? succeeded({ ...gas, testOnly: sizes.value }) : sizes;
  }

  async function measure(
    variant: Variant,
    built: Deployable,
    request: GasRequest,
    timeLimit: number | undefined,
  ): Promise<Outcome<VariantGas>> {
    const { varies, ordinary = false } = request;
    const suite = await suiteOf(current);
    const allPaths = unique([...current.classes.map(({ path }) => path), ...suite.contracts]);
    const paths = (request.testOnly ?? []).map((word) => requirePath('contract', word, allPaths));
    if (sameVariant(variant, current.variant) || suite.tests.length + paths.length === 0)
      return atCurrentSetting(paths);

    const allCode = variesAllCode(request);
    const classes =
      allCode || varies === 'all code' ? built.classes : namedIn(built.classes, varies);
    const deployable = { classes, folder: built.folder };
    const swapped = allCode ? null : { deployable, testOnly: paths };
    const order = { variant, swapped, ordinary, timeLimit };
    const tests = await buildVariantTests(run, runner, builds, order);
    if (!tests.ok) return tests;

    const { build, hash: testCode, seconds, close } = tests.value;
    try {
      const { copies } = run.sandbox;
      const sizes = await measureTestOnly(copies, runner.sierraCompiler, { variant, build, paths });
      if (!sizes.ok) return sizes;
      const atCurrent = suite.readsDeployable ? await builds.deployable() : undefined;
      if (atCurrent && !atCurrent.ok) return atCurrent;
      const files = atCurrent && withVariantClasses(atCurrent.value, deployable);
      const gas = await runTests(
        { variant, build, deployable: files },
        { classes, testCode },
        ordinary || allCode,
      );
      return gas.ok ? succeeded({ ...gas.value, testOnly: sizes.value, testCode, seconds }) : gas;
    } finally {
      close();
    }
  }

  return { readsFiles, measure };
}
