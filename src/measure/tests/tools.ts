import { listed } from '../../core/text.ts';
import type { SandboxRequest } from '../../sandbox/sandbox.ts';
import { openTool, type Tool, type Tools } from '../../toolchain/open-tool.ts';
import { membersToTest } from '../../toolchain/snforge/commands.ts';
import type { Program } from '../../toolchain/tools.ts';
import type { TestedMembers } from './build.ts';

/** The members whose tests run, and the tools that run them. */
export interface TestTools extends TestedMembers {
  readonly snforge?: Tool;
  readonly sierraCompiler?: Tool;
}

/** cairo-test runs contracts as part of the test program, so they cannot vary alone. */
export const testsContainContracts = (tools: TestTools | undefined): boolean =>
  tools?.name === 'cairo-test';

/** The two runners' gas cannot be added up, so cairo-test is used only if no selected member uses snforge. */
export async function openTestTools(
  { project, options, env, signal, emit }: SandboxRequest,
  packages: readonly string[],
  chosenTools: Tools = {},
): Promise<TestTools | undefined> {
  const selected = project.members.filter(({ name }) => packages.includes(name));
  const withSnforge = selected.filter(({ runner }) => runner === 'snforge');
  const withCairoTest = selected.filter(({ runner }) => runner === 'cairo-test');
  if (withSnforge.length === 0) {
    return withCairoTest.length > 0
      ? { name: 'cairo-test', members: membersToTest(withCairoTest, options) }
      : undefined;
  }
  if (withCairoTest.length > 0) {
    const names = listed(withCairoTest.map(({ name }) => name));
    emit({
      kind: 'note',
      text: `The tests of ${names} use cairo-test, whose gas cannot be added to snforge's, so they are left out. To measure them, select only those members with -p.`,
    });
  }
  const controls = { signal, timeoutSeconds: options.timeoutSeconds };
  const open = async (program: Program): Promise<Tool> =>
    chosenTools[program] ?? openTool(program, project.folder, env, controls);
  return {
    name: 'snforge',
    members: membersToTest(withSnforge, options),
    snforge: await open('snforge'),
    sierraCompiler: await open('sierraCompiler'),
  };
}
