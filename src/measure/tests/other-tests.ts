// A write changes every class of the workspace, so its proof runs the tests that the search left out too.
import { memoized, once } from '../../core/lists.ts';
import { type LeftOut, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { remove } from '../../files/temp.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import { isPartition } from '../../toolchain/snforge/commands.ts';
import type { Deployable } from '../build/files.ts';
import type { Run } from '../run.ts';
import { withoutShortcuts } from '../shortcuts/shortcut.ts';
import { runSuite } from './run-suite.ts';
import { openRunner } from './runner.ts';
import { NO_TESTS, type Suite } from './suite.ts';
import { openTestTools } from './tools.ts';

/** One member's other tests, without the change and with it. */
export interface OtherTests {
  readonly member: string;
  readonly before: Outcome<Suite>;
  readonly after: Outcome<Suite>;
}

const narrowsTests = (flag: string): boolean =>
  isPartition(flag) || ['--ignored', '--include-ignored', '--exit-first'].includes(flag);

/** Whether each test of this member that passes today is one whose gas the search counts. */
function isCovered({ runner, options }: Run, suite: Suite, member: Member): boolean {
  const isUnrepeatable = ({ name, kind }: LeftOut): boolean =>
    kind === 'unrepeatable' && member.testCrates.some((crate) => name.startsWith(`${crate}::`));
  return (
    runner?.members.includes(member) === true &&
    options.tests.length === 0 &&
    !options.snforgeFlags.some((flag) => isPartition(flag) || flag === '--ignored') &&
    suite.failure === undefined &&
    !suite.leftOut.some(isUnrepeatable)
  );
}

/** Gives the function that builds and runs a member's tests with no shortcut, but for the tests in `except`. */
async function testerOf(
  run: Run,
  member: Member,
  except: readonly string[],
  deployableAt: (variant: Variant) => Promise<Outcome<Deployable>>,
) {
  const { sandbox, seed } = run;
  const snforgeFlags = run.options.snforgeFlags.filter((flag) => !narrowsTests(flag));
  const options = { ...run.options, tests: [], exact: false, snforgeFlags };
  const chosen = { snforge: run.runner?.snforge, sierraCompiler: run.runner?.sierraCompiler };
  const tools = await openTestTools({ ...run, options }, [member.name], chosen);
  if (!tools) return () => Promise.resolve(succeeded(NO_TESTS));
  const runner = openRunner({ ...run, options }, sandbox, tools, seed);

  return async (variant: Variant): Promise<Outcome<Suite>> => {
    const build = await runner.build({
      task: 'workspace test build',
      priority: PRIORITY.testBuild,
      variant,
    });
    if (!build.ok) return build;
    const suite = await runSuite(
      { runner, options, withShortcuts: withoutShortcuts },
      { variant, build: build.value },
      { skipFailing: true, except },
      () => deployableAt(variant),
    );
    remove(build.value.folder);
    return suite;
  };
}

/**
 * Gives the function that runs the workspace's tests which `counted` leaves out, at a variant and at
 * `today`. Each member is built by itself, so that one whose tests do not build today hides no other's.
 */
export function otherTester(
  run: Run,
  today: Variant,
  counted: () => Promise<Suite>,
): (variant: Variant) => Promise<OtherTests[]> {
  const deployableAt = memoized(async (variant: Variant) => {
    const built = await run.build(variant, { ordinary: true });
    return built.ok ? built.value.files() : built;
  });
  const testers = once(async () => {
    const suite = await counted();
    const except = suite.tests.map(({ name }) => name);
    const members = run.project.members.filter(
      (member) => !run.options.sizeOnly && member.runner && !isCovered(run, suite, member),
    );
    return Promise.all(
      members.map(async (member) => {
        const test = await testerOf(run, member, except, deployableAt);
        return { member: member.name, test, testToday: once(() => test(today)) };
      }),
    );
  });
  return async (variant) =>
    Promise.all(
      (await testers()).map(async ({ member, test, testToday }) => {
        const [after, before] = await Promise.all([test(variant), testToday()]);
        return { member, before, after };
      }),
    );
}
