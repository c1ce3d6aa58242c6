import type { Outcome } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import { coreLimiter, thisMachine } from '../../process/machine.ts';
import type { Sandbox, SandboxRequest } from '../../sandbox/sandbox.ts';
import { installScarbShim } from '../../toolchain/snforge/shims.ts';
import { has } from '../../toolchain/versions.ts';
import type { ResultCache } from '../cache.ts';
import type { LibraryHashes } from '../split/library-hashes.ts';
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
  readonly fuzzingRepeats: boolean;
}

/** Whether a seed gives a fuzz test the same arguments in every run. That takes one thread. */
export const fuzzingRepeats = ({ snforge }: TestTools, env: Env): boolean =>
  !snforge ||
  has('snforge', snforge.version, 'maxThreads') ||
  coreLimiter(env.PATH) !== undefined ||
  thisMachine().cores === 1;

export function openRunner(
  {
    project,
    options,
    env,
    signal,
    libraryHashes,
    cache,
  }: SandboxRequest & { libraryHashes: LibraryHashes; cache: ResultCache },
  sandbox: Sandbox,
  tools: TestTools,
  seed: string,
): TestRunner {
  const { scarb } = project;
  const { members, snforge: tool } = tools;
  const buildAsGiven = testBuilder(sandbox, scarb.path, options, tools);
  const build: TestRunner['build'] = async (order) => {
    const refreshed = await libraryHashes.refresh(order);
    return refreshed.ok ? buildAsGiven({ ...order, variant: refreshed.value.variant }) : refreshed;
  };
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
      runs: cache.runs,
      librariesAt: (variant) => libraryHashes.constantsAt(variant).map(({ library }) => library),
    }),
    fuzzingRepeats: fuzzingRepeats(tools, env),
  };
}
