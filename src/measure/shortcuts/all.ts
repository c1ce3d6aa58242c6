import { filteredTests } from './filtered-tests/filtered-tests.ts';
import { oneTestBuild } from './one-test-build/one-test-build.ts';
import { partialBuilds } from './partial-builds/partial-builds.ts';
import { reusedCasm } from './reused-casm/reused-casm.ts';
import type { Shortcut, ShortcutContext } from './shortcut.ts';
import { splitTests } from './split-tests/split-tests.ts';
import { warmBuilds } from './warm-builds/warm-builds.ts';

/** Where two work on one step, the earlier one gets the order first. */
const ALL = [oneTestBuild, filteredTests, splitTests, reusedCasm, partialBuilds, warmBuilds];

/** Those that apply to this run. The variable is for benchmarks, and for finding a faulty one. */
export function shortcutsFor(context: ShortcutContext): Shortcut[] {
  if (!context.options.fastPath) return [];
  const off = context.env.SCARB_TUNE_SHORTCUTS_OFF?.split(',') ?? [];
  return ALL.flatMap((open) => open(context) ?? []).filter(({ name }) => !off.includes(name));
}
