import type { Env, Options } from '../../core/options.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import { filteredTests } from './filtered-tests/filtered-tests.ts';
import { oneTestBuild } from './one-test-build/one-test-build.ts';
import { probe } from './partial-builds/partial-builds.ts';
import type { Shortcut } from './shortcut.ts';
import { splitTests } from './split-tests/split-tests.ts';
import { warmBuilds } from './warm-builds/warm-builds.ts';

/** Those that apply to this run. In a build, the first one listed has the first say. */
export function shortcutsFor(
  sandbox: Sandbox,
  project: Project,
  options: Options,
  env: Env,
): Shortcut[] {
  if (!options.fastPath) return [];
  return [
    oneTestBuild,
    filteredTests(options, project.members, sandbox.snapshot.facts),
    splitTests(options),
    probe(project, options),
    warmBuilds(sandbox.newFolder, project.scarb, options, env),
  ].filter((shortcut) => shortcut !== undefined);
}
