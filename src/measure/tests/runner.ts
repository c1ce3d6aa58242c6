import type { Outcome } from '../../core/measurement.ts';
import { coreLimiter, thisMachine } from '../../process/machine.ts';
import type { Sandbox, SandboxRequest } from '../../sandbox/sandbox.ts';
import { installScarbShim } from '../../toolchain/snforge/shims.ts';
import { has } from '../../toolchain/versions.ts';
import { type TestBuild, testBuilder, type TestBuildOrder } from './build.ts';
import { cairoTestRunner } from './cairo-test.ts';
import { artifactLinker, type TestOrder } from './link-artifacts.ts';
import type { TestResults } from './results.ts';
import { snforgeRunner } from './snforge.ts';
import type { TestTools } from './tools.ts';

export interface TestRunner extends TestTools {
  readonly build: (order: TestBuildOrder) => Promise<Outcome<TestBuild>>;
  /** Runs the selected tests on a finished build, with no build of their own. */
  readonly run: (order: TestOrder) => Promise<Outcome<TestResults>>;
  /** Whether a seed gives a fuzz test the same arguments in every run. */
  readonly fuzzingRepeats: boolean;
}

export function openRunner(
  { project, options, env, signal }: SandboxRequest,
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
    }),
    fuzzingRepeats: takesThreads || onOneCore !== undefined || thisMachine().cores === 1,
  };
}
