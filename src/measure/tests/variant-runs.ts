import { isDeepStrictEqual } from 'node:util';
import { allAmong } from '../../core/classes.ts';
import { type ContractClass, type Outcome, succeeded } from '../../core/measurement.ts';
import { hashOf } from '../../files/hash.ts';
import type { Current } from '../current.ts';
import type { Shortcuts } from '../shortcuts/shortcut.ts';
import { filesOfBuild } from './build.ts';
import type { TestOrder } from './link-artifacts.ts';
import type { Gas } from './results.ts';
import type { TestRunner } from './runner.ts';
import { gasOfRun, gasOfSuite, orderFor, type Suite } from './suite.ts';

/** All in which a test run differs from the current setting's. */
interface Inputs {
  readonly classes: readonly ContractClass[];
  readonly testCode: string | undefined;
}

/** Gives the function that runs the tests which count on a variant. */
export function variantTester(runner: TestRunner, shortcuts: Shortcuts) {
  const quickly = (order: TestOrder) =>
    shortcuts.through(({ runTests }) => runTests, runner.run, order);

  /** Drops the shortcuts of a test run, unless they give the current setting's gas, test by test. */
  async function checkShortcuts(current: Current, suite: Suite): Promise<void> {
    if (!shortcuts.offers('runTests')) return;
    const { variant } = current;
    const build = await current.testBuild();
    const deployable = suite.readsDeployable
      ? filesOfBuild((await current.deployable()).folder)
      : undefined;
    const run = await quickly(
      orderFor(suite, { variant, build, deployable, entryPoints: true, allCores: true }),
    );
    const same = isDeepStrictEqual(gasOfRun(run, suite), succeeded(gasOfSuite(suite)));
    const wrong = run.abandoned ?? (same ? [] : run.shortcuts);
    if (wrong.length === 0) return;
    shortcuts.drop(
      wrong,
      `At ${variant.strategy}, an ordinary test run gives other results than one with ${wrong.join(' and ')}. Every threshold gets an ordinary run.`,
    );
  }

  let checked: Promise<void> | undefined;
  /** By their inputs, since many variants compile to the same thing. */
  const runs = new Map<string, Promise<Outcome<Gas>>>();

  return async (
    current: Current,
    order: TestOrder,
    inputs: Inputs,
    quick: boolean,
  ): Promise<Outcome<Gas>> => {
    const suite = await current.suite;
    const isUnchanged = inputs.testCode === undefined && allAmong(inputs.classes, current.classes);
    if (isUnchanged || suite.tests.length === 0) return succeeded(gasOfSuite(suite));

    const run = async (): Promise<Outcome<Gas>> => {
      if (quick) await (checked ??= checkShortcuts(current, suite));
      return gasOfRun(await (quick ? quickly : runner.run)(orderFor(suite, order)), suite);
    };
    const key = hashOf([
      inputs.classes.map(({ hash, size }) => [hash, size]),
      inputs.testCode,
      order.entryPoints,
    ]);
    const earlier = runs.get(key);
    // A failure is not borrowed: each failed row gets a run and a log of its own.
    if (earlier) return (await earlier).ok ? earlier : run();
    const running = run();
    runs.set(key, running);
    return running;
  };
}
