import type { Gas } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import type { BuiltContracts, ScarbCall } from '../build/scarb-build.ts';
import type { TestBuild, TestBuildOrder } from '../tests/build.ts';
import type { TestOrder } from '../tests/link-artifacts.ts';
import type { TestResults } from '../tests/results.ts';
import type { ShortcutContext } from './context.ts';
import { filteredTests } from './filtered-tests/filtered-tests.ts';
import { oneTestBuild } from './one-test-build/one-test-build.ts';
import { partialBuilds } from './partial-builds/partial-builds.ts';
import { reusedCasm } from './reused-casm/reused-casm.ts';
import { type ShortcutTracker, trackShortcuts, type WithShortcuts } from './shortcut.ts';
import { splitSuite } from './split-tests/split-suite.ts';
import { splitTests } from './split-tests/split-tests.ts';
import { warmBuilds } from './warm-builds/warm-builds.ts';

/** The shortcuts of one run, by step. */
export interface Shortcuts extends ShortcutTracker {
  /** Their results are compared with ordinary builds, in `measurer/confirm.ts`. */
  readonly buildContracts: WithShortcuts<ScarbCall, BuiltContracts>;
  /** Each of these checks by itself that its build gives the same tests. */
  readonly buildTests: WithShortcuts<TestBuildOrder, TestBuild>;
  /** For the current setting's tests. Each of these checks by itself that it gives the same results. */
  readonly runSuite: WithShortcuts<TestOrder, TestResults>;
  /** The shortcuts of the variants' test runs. They must first give the current setting's gas, in `measurer/confirm.ts`. Undefined if there are none. */
  readonly runTests: WithShortcuts<TestOrder, Gas> | undefined;
}

/** SCARB_TUNE_SHORTCUTS_OFF is for benchmarks, and for finding a faulty shortcut. */
export const shortcutsTurnedOff = (env: Env): string[] =>
  env.SCARB_TUNE_SHORTCUTS_OFF?.split(',').sort() ?? [];

export function openShortcuts(context: ShortcutContext): Shortcuts {
  const off = shortcutsTurnedOff(context.env);
  const isEnabled = (name: string): boolean => context.options.fastPath && !off.includes(name);
  const tracker = trackShortcuts(isEnabled, context.emit);
  const enabled = <T extends { name: string }>(...list: (T | undefined)[]): T[] =>
    list.flatMap((shortcut) => (shortcut && isEnabled(shortcut.name) ? shortcut : []));

  const forTestRuns = enabled(splitTests(context), reusedCasm(context));
  return {
    ...tracker,
    buildContracts: tracker.combine(enabled(partialBuilds(context), warmBuilds(context))),
    buildTests: tracker.combine(enabled(oneTestBuild(context), filteredTests(context))),
    runSuite: tracker.combine(enabled(splitSuite(context))),
    runTests: forTestRuns.length > 0 ? tracker.combine(forTestRuns) : undefined,
  };
}
