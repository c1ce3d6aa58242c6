import { chunk } from 'es-toolkit';
import { least, sum } from '../../../core/lists.ts';

/** snforge takes about as long to read a program as to run this many short tests of it. */
const READ_TIME_IN_TESTS = 12;
const PART_SIZES = [8, 16, 32, 64, 128];
/** snforge holds all parts in memory, so together they may be at most this many times the whole program. */
const MOST_GROWTH = 3;

/**
 * Divides each group of tests into parts, if that at least halves snforge's work. It copies
 * a program's whole code for each test, so that work is the statements times the tests. Neighbours
 * stay together, since they mostly call the same functions. For each part, `checks` tests also run
 * in the whole program.
 */
export function chooseParts<Test>(
  groups: readonly (readonly Test[])[],
  statements: number,
  statementsOf: (some: readonly Test[]) => number,
  checks = 0,
): Test[][][] | undefined {
  const workOn = (size: number, tests: number): number => size * (tests + READ_TIME_IN_TESTS);
  const ways = PART_SIZES.map((size) => {
    const byGroup = groups.map((tests) => chunk(tests, size));
    const parts = byGroup.flat().map((part) => ({ tests: part.length, size: statementsOf(part) }));
    return {
      byGroup,
      work: sum(parts.map((part) => workOn(part.size, part.tests) + statements * checks)),
      statements: sum(parts.map((part) => part.size)),
    };
  });
  const best = least(
    ways.filter((way) => way.statements <= MOST_GROWTH * statements),
    (a, b) => a.work - b.work,
  );
  const ofWhole = workOn(statements, groups.flat().length);
  return best && best.work <= ofWhole / 2 ? best.byGroup : undefined;
}
