// A write changes every class of the workspace, so its proof runs the tests that the search left out too.
import { type LeftOut, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { remove } from '../../files/temp.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import { isPartition } from '../../toolchain/snforge/commands.ts';
import type { Run } from '../run.ts';
import type { Deployable } from './build.ts';
import type { TestOrder } from './link-artifacts.ts';
import type { TestResults } from './results.ts';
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
async function testerOf(run: Run, member: Member, except: readonly string[]) {
  const { sandbox, shortcuts, seed } = run;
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
    async function deployable(): Promise<Outcome<Deployable>> {
      const files = {
        folder: sandbox.newFolder('deployable'),
        areNeeded: () => Promise.resolve(true),
      };
      const built = await run.build(variant, { ordinary: true }, { files });
      return built.ok ? succeeded({ classes: built.value.classes, folder: files.folder }) : built;
    }
    const ordinary = {
      runner,
      options,
      withShortcuts: shortcuts.combine<TestOrder, TestResults>([]),
    };
    const suite = await runSuite(
      ordinary,
      { variant, build: build.value },
      { skipFailing: true, except },
      deployable,
    );
    remove(build.value.folder);
    return suite;
  };
}

/**
 * Runs the workspace's tests that `suite` does not count, at both variants. Each member is built by
 * itself, so that one whose tests do not build today hides no other's.
 */
export function runOtherTests(
  run: Run,
  suite: Suite,
  variants: { before: Variant; after: Variant },
): Promise<OtherTests[]> {
  if (run.options.sizeOnly) return Promise.resolve([]);
  const counted = suite.tests.map(({ name }) => name);
  const members = run.project.members.filter(
    (member) => member.runner && !isCovered(run, suite, member),
  );
  return Promise.all(
    members.map(async (member) => {
      const test = await testerOf(run, member, counted);
      const [after, before] = await Promise.all([test(variants.after), test(variants.before)]);
      return { member: member.name, before, after };
    }),
  );
}
