import { basename, join } from 'node:path';
import { sum } from '../../../core/lists.ts';
import { isPartition } from '../../../toolchain/snforge/commands.ts';
import {
  type ListedTest,
  reachIn,
  type ScannedProgram,
  type SierraFunction,
} from '../../../toolchain/snforge/program-scan.ts';
import { copier, PROGRAM, type TestList } from '../../../toolchain/snforge/test-program.ts';
import type { TestBuild } from '../../tests/build.ts';
import type { TestOrder } from '../../tests/link-artifacts.ts';
import type { ShortcutContext } from '../context.ts';
import { chooseParts } from './choose-parts.ts';
import { withMoreTestTargets } from './test-targets.ts';
import { writeParts } from './write-parts.ts';

/** With fewer tests, compiling the parts takes longer than it saves. */
const FEWEST_TESTS = 24;

const targetOf = ({ file }: TestList): string => file.slice(0, -PROGRAM.length);
const statementsIn = (functions: readonly SierraFunction[]): number =>
  sum(functions.map(({ statements }) => statements));

/** The tests of each part of one target's program. */
export interface PartsPlan {
  readonly list: TestList;
  readonly program: ScannedProgram;
  readonly parts: readonly (readonly ListedTest[])[];
}

/** A plan for each program that is worth dividing. The parts list only the wanted tests. */
export const planParts = (
  build: TestBuild,
  isWanted: (name: string) => boolean,
  checksPerPart: number,
): PartsPlan[] =>
  build.lists.flatMap((list) => {
    const { program } = list;
    if (!program || list.tests.length < FEWEST_TESTS) return [];
    const reach = reachIn(program);
    const parts = chooseParts(
      program.tests.filter(({ name }) => isWanted(name)),
      statementsIn(program.functions),
      (tests) => statementsIn(reach(tests)),
      checksPerPart,
    );
    return parts?.length ? { list, program, parts } : [];
  });

/** Writes the parts beside their program. Undefined if it cannot be divided. */
async function listsOf(
  folder: string,
  { list, program, parts }: PartsPlan,
): Promise<TestList[] | undefined> {
  const files = parts.map((tests, index) => ({
    tests,
    path: join(folder, `${targetOf(list)}.part-${index + 1}${PROGRAM}`),
  }));
  return (await writeParts(join(folder, list.file), program, files))?.map((part) => ({
    file: basename(part.path),
    tests: list.tests.filter(({ name }) => part.tests.some((test) => test.name === name)),
    copyTo: copier(part.path, part),
  }));
}

export interface TestParts {
  /** The parts, and the programs that were left whole. */
  readonly lists: readonly TestList[];
  /** For each test target that was divided, the names of its parts. */
  readonly parts: ReadonlyMap<string, readonly string[]>;
}

export async function writeTestParts(
  build: TestBuild,
  plans: readonly PartsPlan[],
): Promise<TestParts> {
  const parts = new Map<string, string[]>();
  const lists: TestList[] = [];
  for (const list of build.lists) {
    const plan = plans.find((one) => one.list === list);
    const some = plan && (await listsOf(build.folder, plan));
    if (some) parts.set(targetOf(list), some.map(targetOf));
    lists.push(...(some ?? [list]));
  }
  return { lists, parts };
}

/** The parts list only the tests that count, and have none of the debug info that these flags read. */
const needsWholeProgram = (flag: string): boolean =>
  isPartition(flag) || flag === '--coverage' || flag === '--build-profile';

export const canRunInParts = ({ options, tools }: ShortcutContext): boolean =>
  tools?.name === 'snforge' && !options.snforgeFlags.some(needsWholeProgram);

/** Hands snforge the parts in place of their programs, each as a target of its own. */
export function withParts(order: TestOrder, { lists, parts }: TestParts): TestOrder {
  const { build } = order;
  const files = new Map([
    ...[...build.files].filter(([file]) => !file.endsWith(PROGRAM)),
    ...lists.map(({ file }) => [file, join(build.folder, file)] as const),
  ]);
  return {
    ...order,
    build: { ...build, files, lists },
    metadata: (text) => withMoreTestTargets(text, parts),
  };
}
