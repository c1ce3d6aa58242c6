import { join } from 'node:path';
import { type Measurement, type Outcome, succeeded } from '../core/measurement.ts';
import type { Strategy } from '../core/strategy.ts';
import { hashFile, hashOf } from '../files/hash.ts';
import { remove } from '../files/temp.ts';
import { readSierra } from '../toolchain/scarb/classes.ts';
import { buildSelectedTests, type Harness } from './harness.ts';
import type { BuiltClass } from './jobs/contract-builds.ts';
import type { TestBuild } from './jobs/test-builds.ts';
import { weighTestOnly } from './jobs/test-only.ts';
import { runTests, type TestOrder } from './jobs/test-runs.ts';
import type { Testing } from './lab/lab.ts';
import type { Groundwork } from './reference.ts';
import { sized, type Survey } from './survey.ts';
import type { SweepLab } from './sweep-lab.ts';

type TestFigures = Pick<Measurement, 'tests' | 'entryPoints'>;

/** One strategy, once its contracts are built. Its classes lie in `folder`. */
interface Built {
  readonly strategy: Strategy;
  readonly survey: Survey;
  readonly classes: readonly BuiltClass[];
  readonly folder: string;
}

async function hashEach(
  files: readonly string[],
  hash: (file: string) => Promise<string>,
): Promise<string> {
  const hashes: string[] = [];
  for (const file of files) hashes.push(await hash(file));
  return hashOf(hashes);
}

/** Finds the gas of a strategy's classes, on the path that the current setting has shown to hold. */
export function createTester(
  lab: SweepLab,
  ground: Groundwork,
): (built: Built) => Promise<Measurement> {
  /** Test runs by a hash of what they ran, since many strategies compile to the same thing. */
  const runs = new Map<string | undefined, Promise<Outcome<TestFigures>>>();

  async function withGas(
    sizes: Measurement,
    testing: Testing,
    order: TestOrder,
  ): Promise<Measurement> {
    const own = (): Promise<Outcome<TestFigures>> =>
      runTests(lab, testing, { ...order, gasReport: true });
    const earlier = runs.get(sizes.output);
    // A failure is not borrowed: each failed row gets a run and a log of its own.
    const run = earlier?.then((outcome) => (outcome.ok ? outcome : own())) ?? own();
    if (!earlier) runs.set(sizes.output, run);
    const outcome = await run;
    if (!outcome.ok) return { ...sizes, failure: outcome.failure };
    return { ...sizes, tests: outcome.value.tests, entryPoints: outcome.value.entryPoints };
  }

  /** The deployable classes take the place of their twins in the one test build. */
  function fast(
    { strategy, survey, classes, folder }: Built,
    testing: Testing,
    { build, twins }: Harness,
  ): Promise<Measurement> {
    const swaps = new Map(
      twins.flatMap((twin) =>
        classes
          .filter(({ size }) => size.path === twin.path)
          .map(({ file }) => [twin.sierra, join(folder, file)] as const),
      ),
    );
    return withGas(sized(strategy, survey, classes), testing, { strategy, build, swaps });
  }

  /** The strategy gets a test build of its own, of which the tuned classes or all files are used. */
  async function plain(
    { strategy, survey, classes }: Built,
    testing: Testing,
    harness: Harness,
    own: TestBuild,
  ): Promise<Measurement> {
    const testOnly = await weighTestOnly(lab, testing, {
      strategy,
      build: own,
      contracts: harness.testOnly,
    });
    if (!testOnly.ok) return { ...sized(strategy, survey, classes), failure: testOnly.failure };

    const inOwn = (file: string): string => join(own.folder, file);
    const swaps = new Map(harness.twins.map(({ sierra }) => [sierra, inOwn(sierra)]));
    const key =
      survey.scope === 'project'
        ? await hashEach(own.files.map(inOwn), hashFile)
        : await hashEach([...swaps.values()], async (file) => (await readSierra(file)).hash);
    const sizes = sized(strategy, survey, classes, testOnly.value);
    const order =
      survey.scope === 'project'
        ? { strategy, build: own }
        : { strategy, build: harness.build, swaps };
    return withGas({ ...sizes, output: hashOf([sizes.output, key]) }, testing, order);
  }

  return async (built) => {
    const { strategy, survey, classes } = built;
    const [{ measurement: current, path }, harness] = await Promise.all([
      ground.reference(),
      ground.harness(),
    ]);
    const { testing } = lab;
    if (!testing || !harness || (current.tests.length === 0 && path === 'fast'))
      return sized(strategy, survey, classes);
    if (path === 'fast') {
      runs.set(current.output, Promise.resolve(succeeded(current)));
      return fast(built, testing, harness);
    }
    const own = await buildSelectedTests(lab, testing, strategy);
    if (!own.ok) return { ...sized(strategy, survey, classes), failure: own.failure };
    return plain(built, testing, harness, own.value).finally(() => remove(own.value.folder));
  };
}
