import type { Versions } from '../core/report.ts';
import type { JobQueue } from '../sandbox/queue.ts';
import { type Sandbox, type SandboxRequest, withSandbox } from '../sandbox/sandbox.ts';
import type { Tools } from '../toolchain/open-tool.ts';
import { type ProfileSettings, readProfileSettings } from '../toolchain/scarb/profile-settings.ts';
import { type BuildVariant, openBuilder } from './build/build.ts';
import { scarbBuilder } from './build/scarb-build.ts';
import { openResultCache, type ResultCache, type Store } from './cache.ts';
import { openShortcuts, type Shortcuts, shortcutsTurnedOff } from './shortcuts/all.ts';
import {
  type LibraryHashes,
  openLibraryHashes,
  withLibraryHashes,
} from './split/library-hashes.ts';
import { fuzzingRepeats, openRunner, type TestRunner } from './tests/runner.ts';
import { openTestTools, type TestTools } from './tests/tools.ts';

/** Any fixed seed will do. A random one would defeat the cache, and the gate. */
const DEFAULT_SEED = '1';
const MANY_VARIANTS = 4;

/** What a command decides about its run. Lower layers read these from here, and not from the options. */
export interface RunPlan extends Pick<SandboxRequest, 'parallelCompiler'> {
  /** About how many variants will be built. */
  readonly variants: number;
  /** The selected members. */
  readonly packages: readonly string[];
  /** Without tests, snforge need not be installed. */
  readonly runsTests: boolean;
  /** The current setting's tests may run in parts. They may not if their gas goes into a baseline or a sweep. */
  readonly suiteInParts?: boolean | undefined;
  /** Undefined for the project's own seed. */
  readonly seed: string | undefined;
  /** The folder that the paths of logs start from. Undefined if logs are not saved. */
  readonly logRoot: string | undefined;
  /** Tools to use in place of those that the project pins. */
  readonly chosenTools?: Tools | undefined;
  /** What an error calls the project as it stands, if it is not an unchanged one. */
  readonly subject?: string;
  /** The queue of another run, with which this one shares the machine. */
  readonly queue?: JobQueue;
  /** Takes the place of the result cache under `--no-cache`, so that two runs can share results. */
  readonly memory?: Store | undefined;
  /** For a project that was written out of git: what comes before a path of the user's. */
  readonly checkoutPrefix?: string;
}

export interface RunRequest extends SandboxRequest, RunPlan {
  readonly store: Store | undefined;
}

/** What a command works with: copies of the project, and the means to build and test them. */
export interface Run extends Omit<RunRequest, 'store'> {
  readonly sandbox: Sandbox;
  readonly profileSettings: ProfileSettings;
  readonly seed: string;
  readonly versions: Versions;
  readonly cache: ResultCache;
  readonly shortcuts: Shortcuts;
  readonly build: BuildVariant;
  readonly libraryHashes: LibraryHashes;
  /** Undefined if no test is to run. */
  readonly runner: TestRunner | undefined;
}

function noteToolChoices({ project, chosenTools, emit }: RunRequest, tools?: TestTools): void {
  const sierraCompiler = tools?.sierraCompiler ?? chosenTools?.sierraCompiler;
  for (const tool of [project.scarb, tools?.snforge, sierraCompiler])
    if (tool?.note) emit({ kind: tool.missesPin ? 'warning' : 'note', text: tool.note });
}

export async function withRun<T>(request: RunRequest, use: (run: Run) => Promise<T>): Promise<T> {
  const { project, options, packages, env, emit } = request;
  const tools = request.runsTests
    ? await openTestTools(request, packages, request.chosenTools)
    : undefined;
  noteToolChoices(request, tools);

  return withSandbox(request, async (sandbox) => {
    const profileSettings = readProfileSettings(sandbox.metadata, packages, env);
    const seed = request.seed ?? profileSettings.seed ?? DEFAULT_SEED;
    const manyVariants = request.variants >= MANY_VARIANTS;
    const shortcuts = openShortcuts({ ...request, sandbox, tools, manyVariants });

    const cache = await openResultCache(request, sandbox, request.store ?? request.memory, {
      tools: [
        tools?.name,
        tools?.snforge?.banner,
        tools?.sierraCompiler?.banner,
        tools && fuzzingRepeats(tools, env),
      ],
      tests: [packages.toSorted(), options.tests.toSorted(), options.exact, options.skip],
      flags: [options.snforgeFlags, options.takesShortcuts, seed],
      // Gas does not record the shortcuts of its test build and its test run.
      shortcutsOff: shortcutsTurnedOff(env),
    });
    const buildAsGiven = scarbBuilder(
      sandbox,
      project.scarb.path,
      options,
      shortcuts.buildContracts,
    );
    const libraryHashes = openLibraryHashes({ project, sandbox }, buildAsGiven, cache.builds);
    const scarbBuild = withLibraryHashes(buildAsGiven, libraryHashes);
    const runner = tools && openRunner({ ...request, libraryHashes, cache }, sandbox, tools, seed);
    const result = await use({
      ...request,
      sandbox,
      profileSettings,
      seed,
      versions: {
        scarb: project.scarb.version,
        cairo: project.cairoVersion,
        snforge: tools?.snforge?.version ?? null,
      },
      cache,
      shortcuts,
      build: openBuilder({
        project,
        packages,
        sandbox,
        cache,
        shortcuts,
        scarbBuild,
        manyVariants,
      }),
      libraryHashes,
      runner,
    });
    emit({ kind: 'shortcuts', used: shortcuts.used() });
    return result;
  });
}
