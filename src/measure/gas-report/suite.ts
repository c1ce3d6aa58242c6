import { once } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { atStrategy } from '../../core/variant.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import type { Deployable } from '../build/files.ts';
import type { Run } from '../run.ts';
import type { TestOrder } from '../tests/link-artifacts.ts';
import { runSuite } from '../tests/run-suite.ts';
import type { TestRunner } from '../tests/runner.ts';
import type { Suite } from '../tests/suite.ts';

/**
 * Builds the tests with debug info, which changes no felt and no gas, and runs them. The contracts
 * are built apart only if a test reads them from `target/`. `order` runs some of the tests again.
 */
export async function runWithDebugInfo(
  run: Run,
  runner: TestRunner,
): Promise<Outcome<{ suite: Suite; order: TestOrder }>> {
  const { options, shortcuts } = run;
  const variant = atStrategy(run.profileSettings.current);
  const job = { task: 'test build', priority: PRIORITY.currentTestBuild, variant } as const;
  const built = await shortcuts.buildTests(runner.build, { ...job, debugInfo: true });
  if (!built.ok) return built;

  const deployable = once(async (): Promise<Outcome<Deployable>> => {
    const contracts = await run.build(variant, { ordinary: true });
    return contracts.ok ? contracts.value.files() : contracts;
  });
  const order = { variant, build: built.value };
  const suiteRunner = { runner, options, withShortcuts: shortcuts.runTests };
  const suite = await runSuite(suiteRunner, order, options, deployable);
  if (!suite.ok) return suite;
  const contracts = suite.value.readsDeployable ? await deployable() : undefined;
  const files = contracts?.ok ? contracts.value.files : undefined;
  return succeeded({ suite: suite.value, order: { ...order, deployable: files, allCores: true } });
}
