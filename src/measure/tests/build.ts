import { join } from 'node:path';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import type { Runner } from '../../core/report.ts';
import type { Variant } from '../../core/variant.ts';
import { exitedWith } from '../../process/run.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { copyWithListed, listedTests, TEST_LIST } from '../../toolchain/cairo-test/test-list.ts';
import { diagnose } from '../../toolchain/failure.ts';
import type { Manifest } from '../../toolchain/manifest/read.ts';
import { moveArtifacts, testArtifacts } from '../../toolchain/scarb/artifacts.ts';
import { renumberClosures } from '../../toolchain/scarb/closures.ts';
import { buildArgs, incrementalEnv, type Selection } from '../../toolchain/scarb/commands.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import {
  type CompiledTest,
  PROGRAM,
  readTestProgram,
  type TestList,
} from '../../toolchain/snforge/test-program.ts';
import type { Shortcut } from '../shortcuts/shortcut.ts';

/** A finished test build, moved out of its copy. */
export interface TestBuild {
  readonly folder: string;
  readonly files: readonly string[];
  readonly lists: readonly TestList[];
  readonly tests: readonly CompiledTest[];
  /** The test targets that stand in for those of the project's that were split, by their names. */
  readonly parts?: ReadonlyMap<string, readonly string[]>;
}

export interface TestBuildOrder {
  readonly variant: Variant;
  readonly priority?: number;
  /** That of a proof, which compiles every test, as snforge would. */
  readonly manifest?: Manifest | undefined;
}

export interface TestedMembers {
  readonly name: Runner;
  readonly members: readonly Member[];
}

async function readList(runner: Runner, folder: string, file: string): Promise<TestList> {
  if (runner === 'snforge') return readTestProgram(folder, file);
  const from = join(folder, file);
  const tests = listedTests(from).map((name) => ({ name, cheatcodes: [] }));
  return { file, tests, copyTo: (to, keeps) => copyWithListed(from, to, keeps) };
}

/** Gives the function that makes the build which the runner would start. */
export function testBuilder(
  { copies, newFolder }: Pick<Sandbox, 'copies' | 'newFolder'>,
  scarb: string,
  selection: Selection,
  { name: runner, members }: TestedMembers,
  shortcuts: readonly Shortcut[],
): (order: TestBuildOrder) => Promise<Outcome<TestBuild>> {
  const targets = members.flatMap(({ testTargets }) => testTargets);
  const listFiles = targets.map((target) => target + (runner === 'snforge' ? PROGRAM : TEST_LIST));

  const build = (order: TestBuildOrder, env: Env): Promise<Outcome<TestBuild>> =>
    copies.run({ task: 'test build', priority: PRIORITY.testBuild, ...order }, async (copy) => {
      const args = buildArgs('tests', selection, members);
      const finished = await copy.exec(scarb, args, {
        ...env,
        ...incrementalEnv(targets.length > 1),
      });
      if (!exitedWith(finished, 0)) return copy.fail(diagnose('test-build', finished));

      const folder = newFolder('tests');
      const files = moveArtifacts(copy.artifacts, folder);
      const missing = listFiles.find((file) => !files.includes(file));
      if (missing) {
        const cause = `Scarb succeeded, but did not write ${missing}`;
        return copy.fail({ status: 'build-failed', stage: 'test-build', cause, repeatable: false });
      }
      for (const { sierra } of await testArtifacts(folder))
        await renumberClosures(join(folder, sierra));
      const lists: TestList[] = [];
      for (const file of listFiles) lists.push(await readList(runner, folder, file));
      return succeeded({ folder, files, lists, tests: lists.flatMap(({ tests }) => tests) });
    });

  const quickly =
    runner === 'snforge' ? shortcuts.find(({ buildTests }) => buildTests)?.buildTests : undefined;
  return (order) =>
    quickly && !order.manifest ? quickly((env) => build(order, env)) : build(order, {});
}
