import { partition } from 'es-toolkit';
import { among, groupBy, memoized, unique } from '../../../core/lists.ts';
import { lastSegment } from '../../../core/names.ts';
import type { Artifact } from '../../../toolchain/scarb/artifacts.ts';
import {
  CHEATCODES,
  type CompiledTest,
  reaching,
} from '../../../toolchain/snforge/test-program.ts';

/** The fewest tests that are worth starting another snforge for. */
const FEWEST_IN_GROUP = 8;
/** A shorter string is in too many names by chance. */
const SHORTEST_PIECE = 3;

/** Tests that run in one snforge. */
export interface TestGroup {
  readonly tests: readonly CompiledTest[];
  /** The only contracts that snforge is given. Undefined if the tests read more than contracts. */
  readonly contracts: readonly Artifact[] | undefined;
}

/** A test can put a name together from pieces, and a long path is stored in words that can cut it anywhere. */
const mayBePartOf = (name: string, text: string): boolean =>
  (text.length >= SHORTEST_PIECE && name.includes(text)) ||
  text.includes(name.slice(0, 1 - SHORTEST_PIECE));

/**
 * Groups tests by the contracts that they seem to declare. That is a guess from their strings. A wrong
 * guess costs only time, since a test always fails if it declares a contract that snforge was not given.
 * Contracts of one name stay together, so that an ambiguous name stays ambiguous.
 */
export function groupTests(
  tests: readonly CompiledTest[],
  contracts: readonly Artifact[],
): TestGroup[] {
  const names = unique(contracts.map(({ path }) => lastSegment(path)));
  const namesIn = memoized((text: string) => names.filter((name) => mayBePartOf(name, text)));
  const declares = among(reaching(tests, CHEATCODES.contracts));
  const namedBy = memoized(({ name, strings }: CompiledTest): string[] =>
    declares(name) ? unique([...strings()].flatMap((text) => namesIn(text))).sort() : [],
  );
  function groupOf(some: readonly CompiledTest[]): TestGroup {
    const isNamed = among(some.flatMap((test) => namedBy(test)));
    return { tests: some, contracts: contracts.filter(({ path }) => isNamed(lastSegment(path))) };
  }

  const readsMore = among(reaching(tests, [...CHEATCODES.files, ...CHEATCODES.variable]));
  const [reading, others] = partition(tests, ({ name }) => readsMore(name));
  const alike = [...groupBy(others, (test) => namedBy(test).join()).values()];
  const [large, small] = partition(alike, ({ length }) => length >= FEWEST_IN_GROUP);
  return [
    ...[...large, small.flat()].map(groupOf),
    { tests: reading, contracts: undefined },
  ].filter((group) => group.tests.length > 0);
}
