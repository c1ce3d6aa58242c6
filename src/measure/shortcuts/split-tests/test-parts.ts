import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { among, sum } from '../../../core/lists.ts';
import { sortedBy } from '../../../core/text.ts';
import { hashOf } from '../../../files/hash.ts';
import { narrowListings } from '../../../toolchain/scarb/artifacts.ts';
import {
  type ListedTest,
  reachIn,
  type ScannedProgram,
  type SierraFunction,
} from '../../../toolchain/snforge/program-scan.ts';
import { copier, PROGRAM, type TestList } from '../../../toolchain/snforge/test-program.ts';
import type { Files } from '../../build/files.ts';
import type { TestBuild } from '../../tests/build.ts';
import type { TestOrder } from '../../tests/link-artifacts.ts';
import { chooseParts } from './choose-parts.ts';
import { codeHashOf } from './code-hash.ts';
import type { TestGroup } from './groups.ts';
import { withProgramText } from './program-text.ts';
import { withMoreTestTargets } from './test-targets.ts';
import { writePart } from './write-part.ts';

/** With fewer tests, compiling the parts takes longer than it saves. */
const FEWEST_TESTS = 24;

const targetOf = (file: string): string => file.slice(0, -PROGRAM.length);
const statementsIn = (functions: readonly SierraFunction[]): number =>
  sum(functions.map(({ statements }) => statements));

/** How one target's program is divided. */
export interface PartsPlan {
  readonly list: TestList;
  readonly program: ScannedProgram;
  /** For each group, the tests of each of its parts. */
  readonly parts: readonly (readonly (readonly ListedTest[])[])[];
}

/** A plan for each program that is worth dividing. The parts list only the groups' tests. */
export const planParts = (
  build: TestBuild,
  groups: readonly TestGroup[],
  checksPerPart: number,
): PartsPlan[] =>
  build.lists.flatMap((list) => {
    const { program } = list;
    if (!program || list.tests.length < FEWEST_TESTS) return [];
    const reach = reachIn(program);
    const listedOf = (group: TestGroup): ListedTest[] => {
      const isInGroup = among(group.tests.map(({ name }) => name));
      // The compiler's own order can change with any edit, and that would change the code's hash.
      return sortedBy(
        program.tests.filter(({ name }) => isInGroup(name)),
        ({ name }) => name,
      );
    };
    const parts = chooseParts(
      groups.map(listedOf),
      statementsIn(program.functions),
      (tests) => statementsIn(reach(tests)),
      checksPerPart,
    );
    return parts?.flat().length ? { list, program, parts } : [];
  });

/** The parts that one program gives to one group. */
interface Share {
  readonly target: string;
  readonly parts: readonly TestList[];
  readonly codeHash: string;
}

/** Writes the parts beside their program, and returns each group's share. Undefined if it cannot be divided. */
function writeShares(folder: string, { list, program, parts }: PartsPlan) {
  const [target, reach] = [targetOf(list.file), reachIn(program)];
  return withProgramText(join(folder, list.file), program, async (text) => {
    const shares: Share[] = [];
    for (const [group, ofGroup] of parts.entries()) {
      const written: TestList[] = [];
      for (const [index, tests] of ofGroup.entries()) {
        const file = `${target}.part-${group + 1}-${index + 1}${PROGRAM}`;
        const listAt = writePart(join(folder, file), text, tests, reach(tests));
        written.push({
          file,
          tests: list.tests.filter(({ name }) => tests.some((test) => test.name === name)),
          copyTo: copier(join(folder, file), { tests, listAt }),
        });
        await setImmediate();
      }
      shares.push({ target, parts: written, codeHash: codeHashOf(program, text, ofGroup.flat()) });
    }
    return shares;
  });
}

/** A group, with the files that snforge runs it from. */
export interface WrittenGroup extends Pick<TestGroup, 'contracts'> {
  readonly shares: readonly Share[];
  /** The build's listings of contracts, with only those of the group. */
  readonly listings: Files;
}

export async function writeGroups(
  { folder }: TestBuild,
  groups: readonly TestGroup[],
  plans: readonly PartsPlan[],
): Promise<WrittenGroup[]> {
  const byProgram: Share[][] = [];
  for (const plan of plans) byProgram.push((await writeShares(folder, plan)) ?? []);
  return Promise.all(
    groups.map(async ({ contracts }, index) => ({
      contracts,
      shares: byProgram.flatMap((all) => all[index] ?? []).filter(({ parts }) => parts.length > 0),
      listings: contracts
        ? await narrowListings(folder, contracts, `group-${index + 1}`)
        : new Map(),
    })),
  );
}

/** Hands snforge these programs, and no others. */
export function withPrograms(order: TestOrder, lists: readonly TestList[]): TestOrder {
  const { build } = order;
  const files = new Map([
    ...[...build.files].filter(([file]) => !file.endsWith(PROGRAM)),
    ...lists.map(({ file }) => [file, join(build.folder, file)] as const),
  ]);
  return { ...order, build: { ...build, files, lists } };
}

/** Hands snforge a group's parts in place of the programs, each as a target of its own. */
export function withGroup(
  order: TestOrder,
  { shares, contracts, listings }: WrittenGroup,
): TestOrder {
  const { build } = withPrograms(
    order,
    shares.flatMap(({ parts }) => parts),
  );
  const targets = new Map(
    shares.map(({ target, parts }) => [target, parts.map(({ file }) => targetOf(file))]),
  );
  const inParts = {
    ...order,
    build,
    metadata: (text: string) => withMoreTestTargets(text, targets),
  };
  if (!contracts) return inParts;
  return {
    ...inParts,
    build: { ...build, contracts, files: new Map([...build.files, ...listings]) },
    codeHash: hashOf(shares.map(({ target, codeHash }) => [target, codeHash])),
  };
}
