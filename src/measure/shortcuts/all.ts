import type { Env } from '../../core/options.ts';
import type { BuiltContracts, ScarbCall } from '../build/scarb-build.ts';
import type { TestBuild, TestBuildOrder } from '../tests/build.ts';
import type { TestOrder } from '../tests/link-artifacts.ts';
import type { TestResults } from '../tests/results.ts';
import type { ShortcutContext } from './context.ts';
import { filteredTests } from './filtered-tests/filtered-tests.ts';
import { oneTestBuild } from './one-test-build/one-test-build.ts';
import { partialBuilds } from './partial-builds/partial-builds.ts';
import { type ShortcutTracker, trackShortcuts, type WithShortcuts } from './shortcut.ts';
import { splitTests } from './split-tests/split-tests.ts';
import { warmBuilds } from './warm-builds/warm-builds.ts';

/** The shortcuts of one run, by step. */
export interface Shortcuts extends ShortcutTracker {
  /** Their results are compared with ordinary builds, in `measurer/confirm.ts`. */
  readonly buildContracts: WithShortcuts<ScarbCall, BuiltContracts>;
  /** Each of these checks by itself that its build gives the same tests. */
  readonly buildTests: WithShortcuts<TestBuildOrder, TestBuild>;
  /** Each of these checks by itself that it gives the results of an ordinary run. */
  readonly runTests: WithShortcuts<TestOrder, TestResults>;
}

/** SCARB_TUNE_SHORTCUTS_OFF is for benchmarks, and for finding a faulty shortcut. */
export const shortcutsTurnedOff = (env: Env): string[] =>
  env.SCARB_TUNE_SHORTCUTS_OFF?.split(',').sort() ?? [];

export function openShortcuts(context: ShortcutContext): Shortcuts {
  const off = shortcutsTurnedOff(context.env);
  const isEnabled = (name: string): boolean =>
    context.options.takesShortcuts && !off.includes(name);
  const tracker = trackShortcuts(isEnabled, context.emit);
  const enabled = <T extends { name: string }>(...list: (T | undefined)[]): T[] =>
    list.flatMap((shortcut) => (shortcut && isEnabled(shortcut.name) ? shortcut : []));

  return {
    ...tracker,
    buildContracts: tracker.combine(enabled(partialBuilds(context), warmBuilds(context))),
    buildTests: tracker.combine(enabled(oneTestBuild(context), filteredTests(context))),
    runTests: tracker.combine(enabled(splitTests(context))),
  };
}
