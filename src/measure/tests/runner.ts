import type { Outcome } from '../../core/measurement.ts';
import { listed } from '../../core/text.ts';
import { coreLimiter, thisMachine } from '../../process/machine.ts';
import type { Sandbox, SandboxRequest } from '../../sandbox/sandbox.ts';
import { openTool, type Tool } from '../../toolchain/open-tool.ts';
import { membersToTest } from '../../toolchain/snforge/commands.ts';
import { installScarbShim } from '../../toolchain/snforge/shims.ts';
import type { Program } from '../../toolchain/tools.ts';
import { has } from '../../toolchain/versions.ts';
import type { RunRequest } from '../run.ts';
import { type TestBuild, testBuilder, type TestBuildOrder, type TestedMembers } from './build.ts';
import { cairoTestRunner } from './cairo-test.ts';
import { artifactLinker, type TestOrder } from './link-artifacts.ts';
import type { TestResults } from './results.ts';
import { snforgeRunner } from './snforge.ts';

/** The members whose tests run, and the tools that run them. */
export interface TestTools extends TestedMembers {
  readonly snforge?: Tool;
  readonly sierraCompiler?: Tool;
}

export interface TestRunner extends TestTools {
  readonly build: (order: TestBuildOrder) => Promise<Outcome<TestBuild>>;
  /** Runs the selected tests on a finished build, with no build of their own. */
  readonly run: (order: TestOrder) => Promise<Outcome<TestResults>>;
  /** Whether a seed gives a fuzz test the same arguments in every run. */
  readonly fuzzingRepeats: boolean;
}

/** cairo-test runs contracts as part of the test program, so they cannot vary alone. */
export const testsContainContracts = (tools: TestTools | undefined): boolean =>
  tools?.name === 'cairo-test';

/** The two runners' gas cannot be added up, so cairo-test is taken only where snforge is not used. */
export async function openTestTools({
  project,
  options,
  env,
  signal,
  emit,
  chosenTools = {},
}: Omit<RunRequest, 'writeLog' | 'store' | 'variants'>): Promise<TestTools | undefined> {
  const selected = project.members.filter(({ name }) => options.packages.includes(name));
  const [forged, estimated] = (['snforge', 'cairo-test'] as const).map((runner) =>
    selected.filter((member) => member.runner === runner && !options.sizeOnly),
  );
  if (!forged?.length)
    return estimated?.length
      ? { name: 'cairo-test', members: membersToTest(estimated, options) }
      : undefined;
  if (estimated?.length) {
    const names = listed(estimated.map(({ name }) => name));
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
    members: membersToTest(forged, options),
    snforge: await open('snforge'),
    sierraCompiler: await open('sierraCompiler'),
  };
}

export function openRunner(
  { project, options, env, signal, emit }: Omit<SandboxRequest, 'writeLog'>,
  sandbox: Sandbox,
  tools: TestTools,
  seed: string,
): TestRunner {
  const { scarb } = project;
  const { members, snforge: tool } = tools;
  const build = testBuilder(sandbox, scarb.path, options, tools);
  const linkArtifacts = artifactLinker(sandbox.snapshot, project, options, signal);
  const shimEnv = {
    ...installScarbShim(sandbox.newFolder('shims'), scarb.path),
    UNIVERSAL_SIERRA_COMPILER: tools.sierraCompiler?.path,
  };
  if (!tool) {
    const run = cairoTestRunner(sandbox, options, members, linkArtifacts, shimEnv);
    return { ...tools, build, run, fuzzingRepeats: true };
  }

  const takesThreads = has('snforge', tool.version, 'maxThreads');
  const onOneCore = takesThreads ? undefined : coreLimiter(env.PATH);
  return {
    ...tools,
    build,
    run: snforgeRunner({
      sandbox,
      options,
      members,
      tool,
      scarbVersion: scarb.version,
      seed,
      linkArtifacts,
      shimEnv,
      onOneCore,
      emit,
    }),
    fuzzingRepeats: takesThreads || onOneCore !== undefined || thisMachine().cores === 1,
  };
}
