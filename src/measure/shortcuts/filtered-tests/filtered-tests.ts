import { lastSegment, selects, type TestFilter } from '../../../core/names.ts';
import type { Member } from '../../../toolchain/scarb/project.ts';
import type { SourceFacts } from '../../../toolchain/sources.ts';
import type { Shortcut } from '../shortcut.ts';

function commonPrefix(a: string, b: string): string {
  return b.startsWith(a) ? a : commonPrefix(a.slice(0, -1), b);
}

/**
 * The value for SNFORGE_TEST_FILTER, under which only tests whose function name holds it are
 * compiled. There is none if a filter could select a test by its module, or by a generated name.
 */
export function compileFilter(
  { tests, exact }: TestFilter,
  members: readonly Member[],
  facts: SourceFacts,
): string | undefined {
  const texts = tests.map(lastSegment);
  const scopes = [...facts.modules, ...members.flatMap((member) => member.testCrates)];
  const byFunction = (text: string): boolean =>
    /^\w+$/.test(text) && (exact || !scopes.some((scope) => scope.includes(text)));
  if (texts.length === 0 || facts.fuzzedCases || !texts.every(byFunction)) return undefined;
  return texts.reduce(commonPrefix) || undefined;
}

/** Compiles the selected tests alone. If that fails, or a filter finds no test, all are compiled. */
export function filteredTests(
  selection: TestFilter,
  members: readonly Member[],
  facts: SourceFacts,
): Shortcut | undefined {
  const filter = compileFilter(selection, members, facts);
  if (filter === undefined) return undefined;
  return {
    name: 'filtered tests',
    async buildTests(next) {
      const build = await next({ SNFORGE_TEST_FILTER: filter });
      const stands = build.ok
        ? selection.tests.every((text) =>
            build.value.tests.some(({ name }) =>
              selects({ ...selection, tests: [text], skip: [] }, name),
            ),
          )
        : build.failure.status === 'timed-out';
      return stands ? build : next({});
    },
  };
}
