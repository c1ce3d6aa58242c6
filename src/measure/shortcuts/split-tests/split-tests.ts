import { basename, join } from 'node:path';
import { sum } from '../../../core/lists.ts';
import { type Options, plannedBuilds } from '../../../core/options.ts';
import { isPartition } from '../../../toolchain/snforge/commands.ts';
import {
  reachIn,
  scanProgram,
  type SierraFunction,
} from '../../../toolchain/snforge/program-scan.ts';
import { copier, PROGRAM, type TestList } from '../../../toolchain/snforge/test-program.ts';
import type { Shortcut } from '../shortcut.ts';
import { chooseParts } from './choose-parts.ts';
import { writeParts } from './write-parts.ts';

/** Fewer do not repay the compiling of the parts, and the run that checks them. */
const FEWEST_BUILDS = 4;
const FEWEST_TESTS = 24;

const targetOf = ({ file }: TestList): string => file.slice(0, -PROGRAM.length);
const statementsIn = (functions: readonly SierraFunction[]): number =>
  sum(functions.map(({ statements }) => statements));

/** Writes the parts of one target's program beside it. Nothing if it is best left whole. */
async function partsOf(
  folder: string,
  list: TestList,
  wanted: ReadonlySet<string>,
): Promise<TestList[] | undefined> {
  if (list.tests.length < FEWEST_TESTS) return undefined;
  const program = await scanProgram(join(folder, list.file));
  const reach = reachIn(program);
  const parts = chooseParts(
    program.tests.filter(({ name }) => wanted.has(name)),
    statementsIn(program.functions),
    (tests) => statementsIn(reach(tests)),
  )?.map((tests, index) => ({
    tests,
    path: join(folder, `${targetOf(list)}.part-${index + 1}${PROGRAM}`),
  }));
  if (!parts?.length) return undefined;
  return (await writeParts(join(folder, list.file), program, parts))?.map((part) => ({
    file: basename(part.path),
    tests: list.tests.filter(({ name }) => part.tests.some((test) => test.name === name)),
    copyTo: copier(part.path, part),
  }));
}

/** A search over attributes for size alone runs the tests only on its winner. */
const testsEachBuild = ({ functions, apply, calls, maxGasGrowth }: Options): boolean =>
  !functions || (apply ?? 'size') !== 'size' || calls !== null || maxGasGrowth !== undefined;

/** The parts list only the tests that count, and have none of the debug info that these flags read. */
const needsWholeProgram = (flag: string): boolean =>
  isPartition(flag) || flag === '--coverage' || flag === '--build-profile';

/** Hands snforge many small test programs in place of a large one, each as a target of its own. */
export function splitTests(options: Options): Shortcut | undefined {
  const pays = testsEachBuild(options) && plannedBuilds(options) >= FEWEST_BUILDS;
  if (!pays || options.snforgeFlags.some(needsWholeProgram)) return undefined;
  return {
    name: 'split tests',
    async splitTests(build, tests) {
      const parts = new Map<string, string[]>();
      const lists: TestList[] = [];
      for (const list of build.lists) {
        const split = await partsOf(build.folder, list, new Set(tests));
        if (split) parts.set(targetOf(list), split.map(targetOf));
        lists.push(...(split ?? [list]));
      }
      if (parts.size === 0) return undefined;
      const others = build.files.filter((file) => !file.endsWith(PROGRAM));
      return { ...build, files: [...others, ...lists.map(({ file }) => file)], lists, parts };
    },
  };
}
