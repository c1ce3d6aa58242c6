import { least, range, sum } from '../../../core/lists.ts';

/** snforge takes about as long to read a program as to run this many short tests of it. */
const READ_TIME_IN_TESTS = 12;
const PART_SIZES = [8, 16, 32, 64, 128];
/** snforge holds all parts in memory, so together they may be at most this many times the whole program. */
const MOST_GROWTH = 3;

/**
 * Divides the tests that are to run into parts, if that at least halves snforge's work. It copies
 * a program's whole code for each test, so that work is the statements times the tests. Neighbours
 * stay together, since they mostly call the same functions. For each part, `checks` tests also run
 * in the whole program.
 */
export function chooseParts<Test>(
  tests: readonly Test[],
  statements: number,
  statementsOf: (some: readonly Test[]) => number,
  checks = 0,
): Test[][] | undefined {
  const ways = PART_SIZES.map((size) => {
    const parts = range(0, tests.length - 1, size).map((from) => tests.slice(from, from + size));
    const sizes = parts.map(statementsOf);
    const work = sum(
      parts.map(
        (part, index) =>
          (sizes[index] ?? 0) * (part.length + READ_TIME_IN_TESTS) + statements * checks,
      ),
    );
    return { parts, work, statements: sum(sizes) };
  });
  const best = least(
    ways.filter((way) => way.statements <= MOST_GROWTH * statements),
    (a, b) => a.work - b.work,
  );
  return best && best.work <= (statements * (tests.length + READ_TIME_IN_TESTS)) / 2
    ? best.parts
    : undefined;
}
