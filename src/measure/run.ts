import type { Versions } from '../core/report.ts';
import { type Sandbox, type SandboxRequest, withSandbox } from '../sandbox/sandbox.ts';
import type { Tools } from '../toolchain/open-tool.ts';
import { type Conditions, readConditions } from '../toolchain/scarb/conditions.ts';
import { openResultCache, type ResultCache, type Store } from './cache.ts';
import { contractBuilder } from './contract-build.ts';
import { type Measure, measurer } from './measure.ts';
import { shortcutsFor } from './shortcuts/all.ts';
import { openShortcuts, type Shortcuts } from './shortcuts/shortcut.ts';
import { openRunner, openTestTools, type TestRunner, type TestTools } from './tests/runner.ts';

/** Any fixed seed will do. A random one would defeat the cache, and the gate. */
const DEFAULT_SEED = '1';
const MANY_VARIANTS = 4;

export interface RunRequest extends SandboxRequest {
  readonly store: Store | undefined;
  /** About how many variants will be built. */
  readonly variants: number;
  /** In place of those that the project would get. */
  readonly chosenTools?: Tools | undefined;
}

/** What a command has to work with: copies of the project, and the means to measure them. */
export interface Run extends Omit<RunRequest, 'store' | 'variants'> {
  readonly sandbox: Sandbox;
  readonly conditions: Conditions;
  readonly seed: string;
  readonly versions: Versions;
  readonly cache: ResultCache;
  readonly shortcuts: Shortcuts;
  /** None if no test is to run. */
  readonly runner: TestRunner | undefined;
  readonly measure: Measure;
}

function noteToolChoices(
  { project, options, chosenTools, emit }: RunRequest,
  tools: TestTools | undefined,
): void {
  const sierraCompiler = tools?.sierraCompiler ?? chosenTools?.sierraCompiler;
  for (const tool of [project.scarb, tools?.snforge, sierraCompiler])
    if (tool?.note) emit({ kind: tool.missesPin ? 'warning' : 'note', text: tool.note });
  if (tools && options.scriptFlags.length > 0) {
    const text = `The test script of Scarb.toml passes ${options.scriptFlags.join(' ')} to snforge, and this run does not. Pass that too, or put it in [tool.tune].`;
    emit({ kind: 'warning', text });
  }
}

export async function withRun<T>(request: RunRequest, use: (run: Run) => Promise<T>): Promise<T> {
  const { project, options, env, emit } = request;
  const tools = await openTestTools(request);
  noteToolChoices(request, tools);

  return withSandbox(request, async (sandbox) => {
    const conditions = readConditions(sandbox.metadata, options.packages, env);
    const seed = options.seed ?? conditions.seed ?? DEFAULT_SEED;
    const manyVariants = request.variants >= MANY_VARIANTS;
    const shortcuts = openShortcuts(
      shortcutsFor({ ...request, sandbox, tools, manyVariants }),
      emit,
    );
    const runner = tools && openRunner(request, sandbox, tools, seed);
    const cache = await openResultCache({ ...request, sandbox, runner, seed });
    const buildContracts = contractBuilder(sandbox, project.scarb.path, options, shortcuts);
    const versions = {
      scarb: project.scarb.version,
      cairo: project.cairoVersion,
      snforge: tools?.snforge?.version ?? null,
    };
    const parts = { ...request, sandbox, conditions, seed, versions, cache, shortcuts, runner };
    const result = await use({ ...parts, measure: measurer(parts, buildContracts) });
    emit({ kind: 'shortcuts', used: shortcuts.used() });
    return result;
  });
}
