import { contractPathOf } from '../../core/classes.ts';
import { durationNote } from '../../core/sweep/duration.ts';
import { suiteOf } from '../measurer/current.ts';
import type { Measurer } from '../measurer/measurer.ts';
import type { Run } from '../run.ts';
import { matchClasses } from '../tests/match-classes.ts';
import { testsContainContracts } from '../tests/tools.ts';

/** The paths of the tuned contracts that the test build compiles differently from the deployable build. */
async function differingInTests({ current, tuning }: Measurer): Promise<readonly string[]> {
  const built = await current.testBuild();
  if (!built.ok) return [];
  const paths = tuning.tuned.map(contractPathOf);
  const contracts = built.value.contracts.filter(({ path }) => paths.includes(path));
  const order = { build: built.value, contracts, currentClasses: current.classes };
  return (await matchClasses(order)).differing;
}

/** Estimates the sweep's time from the current setting's jobs, and says it if it is long. */
export async function announceDuration(run: Run, measurer: Measurer): Promise<void> {
  const { options, runner, sandbox } = run;
  const { current, tuning } = measurer;
  // If the current setting came from the cache, the other rows probably will too.
  if (current.cached) return;
  const { tests } = await suiteOf(current);
  const seconds = {
    // A variant's build may have finished by now, and tells more than the current setting's first one.
    contracts: sandbox.copies.latestSeconds('contracts') ?? current.seconds,
    testBuild: sandbox.copies.latestSeconds('test build') ?? 0,
    tests: sandbox.copies.latestSeconds('tests') ?? 0,
  };
  const first = {
    seconds,
    slots: sandbox.copies.slots(),
    testCount: tests.length,
    tuned: tuning.tuned,
    rebuildsTests: true,
    differing: [],
  };
  // Comparing the classes takes time, so it is done only where the answer can matter.
  if (durationNote(options, first) === undefined) return;
  const hasTestBuild = tests.length > 0 && seconds.testBuild > 0;
  const alwaysRebuilds =
    !options.takesShortcuts ||
    tuning.scope === 'project' ||
    tuning.notDeployable.length > 0 ||
    testsContainContracts(runner);
  const differing = hasTestBuild && !alwaysRebuilds ? await differingInTests(measurer) : [];
  const rebuildsTests = hasTestBuild && (alwaysRebuilds || differing.length > 0);
  const text = durationNote(options, { ...first, rebuildsTests, differing });
  if (text !== undefined) run.emit({ kind: 'note', text });
}
