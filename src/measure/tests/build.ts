import { join } from 'node:path';
import { type ContractClass, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import type { Runner } from '../../core/report.ts';
import type { Variant } from '../../core/variant.ts';
import { exitedWith } from '../../process/run.ts';
import type { Order } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { readTestList, TEST_LIST } from '../../toolchain/cairo-test/test-list.ts';
import { diagnose, UNEXPLAINED } from '../../toolchain/failure.ts';
import { setAsideAnnotations } from '../../toolchain/scarb/annotations.ts';
import { type Artifact, moveArtifacts, testArtifacts } from '../../toolchain/scarb/artifacts.ts';
import { renumberClosures } from '../../toolchain/scarb/closures.ts';
import { buildArgs, incrementalEnv, type Selection } from '../../toolchain/scarb/commands.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import {
  type CompiledTest,
  PROGRAM,
  readTestProgram,
  type TestList,
} from '../../toolchain/snforge/test-program.ts';
import { type Deployable, type Files, filesInFolder } from '../build/files.ts';

/** A finished test build, moved out of its copy. */
export interface TestBuild {
  readonly folder: string;
  /** The prefix of the copy that built it. */
  readonly prefix: string;
  readonly files: Files;
  readonly lists: readonly TestList[];
  readonly tests: readonly CompiledTest[];
  /** The contracts that tests can declare. */
  readonly contracts: readonly Artifact[];
  readonly seconds: number;
}

/** Some contracts of the current setting's test build, which are to be replaced by a variant's. */
export interface ClassSwap {
  readonly build: TestBuild;
  readonly contracts: readonly Artifact[];
  readonly currentClasses: readonly ContractClass[];
  /** The variant's classes. */
  readonly deployable: Deployable;
}

export interface TestBuildOrder extends Pick<
  Order,
  'task' | 'priority' | 'timeLimit' | 'debugInfo'
> {
  readonly variant: Variant;
  /** Set if only the swapped contracts will be taken from the new build. */
  readonly swap?: ClassSwap | undefined;
  readonly env?: Env;
}

export interface TestedMembers {
  readonly name: Runner;
  readonly members: readonly Member[];
}

/** Gives the function that makes the build which the runner would start. */
export function testBuilder(
  { copies, newFolder }: Pick<Sandbox, 'copies' | 'newFolder'>,
  scarb: string,
  selection: Selection,
  { name: runner, members }: TestedMembers,
): (order: TestBuildOrder) => Promise<Outcome<TestBuild>> {
  const targets = members.flatMap(({ testTargets }) => testTargets);
  const listFiles = targets.map((target) => target + (runner === 'snforge' ? PROGRAM : TEST_LIST));
  const readList = runner === 'snforge' ? readTestProgram : readTestList;

  return (order) =>
    copies.run(order, async (copy) => {
      const finished = await copy.exec(scarb, buildArgs('tests', selection, members), {
        ...order.env,
        ...incrementalEnv(targets.length > 1),
      });
      if (!exitedWith(finished, 0)) return copy.fail(diagnose('test-build', finished));

      const folder = newFolder('tests');
      moveArtifacts(copy.artifacts, folder);
      if (order.debugInfo) await setAsideAnnotations(folder);
      const files = filesInFolder(folder);
      const missing = listFiles.find((file) => !files.has(file));
      if (missing) {
        const cause = `Scarb succeeded, but did not write ${missing}`;
        return copy.fail({ status: 'build-failed', stage: 'test-build', cause, ...UNEXPLAINED });
      }
      const contracts = await testArtifacts(folder);
      for (const { sierra } of contracts) await renumberClosures(join(folder, sierra));
      const lists: TestList[] = [];
      for (const file of listFiles) lists.push(await readList(folder, file));
      const tests = lists.flatMap((list) => list.tests);
      return succeeded({
        folder,
        prefix: copy.prefix,
        files,
        lists,
        tests,
        contracts,
        seconds: copy.seconds(),
      });
    });
}
