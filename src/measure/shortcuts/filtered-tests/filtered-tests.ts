import { lastSegment, selects, type TestFilter } from '../../../core/names.ts';
import type { Member } from '../../../toolchain/scarb/project.ts';
import { isPartition } from '../../../toolchain/snforge/commands.ts';
import type { SourceFacts } from '../../../toolchain/sources.ts';
import type { TestBuild, TestBuildOrder } from '../../tests/build.ts';
import type { ShortcutContext } from '../context.ts';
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

/** Compiles the selected tests alone. If a filter then finds no test, all are compiled. */
export function filteredTests({
  options,
  project,
  sandbox,
  tools,
}: ShortcutContext): Shortcut<TestBuildOrder, TestBuild> | undefined {
  const filter = compileFilter(options, project.members, sandbox.snapshot.facts);
  // A partition is a share of all the tests that were compiled.
  if (filter === undefined || tools?.name !== 'snforge' || options.snforgeFlags.some(isPartition))
    return undefined;
  const findsAll = ({ tests }: TestBuild): boolean =>
    options.tests.every((text) =>
      tests.some(({ name }) => selects({ ...options, tests: [text], skip: [] }, name)),
    );
  return {
    name: 'filtered tests',
    async run(order, next, markUsed) {
      const build = await next({ ...order, env: { SNFORGE_TEST_FILTER: filter } });
      if (build.ok && !findsAll(build.value)) return next(order);
      markUsed();
      return build;
    },
  };
}
