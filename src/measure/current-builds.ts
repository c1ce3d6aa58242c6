import { isDeepStrictEqual } from 'node:util';
import { atStrategy } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import type { Current } from './current.ts';
import { type Builds, buildWorkspace, type Deployable, filesIn } from './ordinary.ts';
import { required } from './required.ts';
import type { Run } from './run.ts';
import type { TestBuild } from './tests/build.ts';
import type { TestOrder } from './tests/lay-out.ts';
import type { TestRunner } from './tests/runner.ts';
import { runSuite, type Suite } from './tests/suite.ts';

/** The builds at the current setting into which a variant's classes are put. */
export interface CurrentBuilds {
  /** Not needed where all code varies. */
  readonly testBuild: TestBuild | undefined;
  /** Needed only by tests that read it. */
  readonly deployable: Deployable | undefined;
}

/** A shortcut's test build, if it gives the gas that the ordinary one gave. Else that one. */
async function quickest(
  { shortcuts, emit }: Pick<Run, 'shortcuts' | 'emit'>,
  runner: TestRunner,
  order: TestOrder,
  suite: Suite,
): Promise<TestBuild> {
  const { tests, entryPoints } = suite;
  const shortcut = shortcuts.find(({ splitTests }) => splitTests);
  const build = await shortcut?.splitTests?.(
    order.build,
    tests.map(({ name }) => name),
  );
  if (!shortcut || !build) return order.build;
  const check = { ...order, build, entryPoints: entryPoints.length > 0, allCores: true };
  const gas = await runSuite((only) => runner.run({ ...check, only }), suite);
  if (gas.ok && isDeepStrictEqual(gas.value, { tests, entryPoints })) return build;
  emit({
    kind: 'warning',
    text: `At ${order.variant.strategy}, an ordinary test run gives other results than one with ${shortcut.name}. Every threshold gets an ordinary run.`,
  });
  return order.build;
}

/** `started` holds the builds, unless the current setting's figures came from the cache. */
export async function buildCurrent(
  run: Run,
  { suite, testOnly, variesAllCode, readsDeployable }: Current,
  started: Builds | undefined,
): Promise<CurrentBuilds | undefined> {
  const { options, runner } = run;
  if (!runner || suite.tests.length + testOnly.length === 0) return undefined;
  const variant = atStrategy(run.conditions.current);
  const outcomes = await Promise.all([
    variesAllCode
      ? undefined
      : (started?.testBuild ?? runner.build({ variant, priority: PRIORITY.currentTestBuild })),
    readsDeployable ? (started?.deployable ?? buildWorkspace(run, variant, {})) : undefined,
  ]);
  const build = outcomes[0] && required(options, outcomes[0]);
  const deployable = outcomes[1] && required(options, outcomes[1]);
  const files = deployable && filesIn(deployable.folder);
  return {
    testBuild: build && (await quickest(run, runner, { variant, build, deployable: files }, suite)),
    deployable,
  };
}
