import type { z } from 'zod';
import type { Versions } from '../core/report.ts';
import { type Sandbox, type SandboxRequest, withSandbox } from '../sandbox/sandbox.ts';
import { type Conditions, readConditions } from '../toolchain/scarb/conditions.ts';
import { type ContractBuilder, openContractBuilder } from './contract-build.ts';
import { shortcutsFor } from './shortcuts/all.ts';
import type { Shortcut } from './shortcuts/shortcut.ts';
import { openRunner, openTestTools, type TestRunner } from './tests/runner.ts';

/** Any fixed seed will do. A random one would defeat the cache, and the gate. */
const DEFAULT_SEED = '1';

export interface Store {
  /** Nothing for an entry that is missing or damaged. */
  readonly get: <T>(key: unknown, schema: z.ZodType<T>) => T | undefined;
  readonly set: (key: unknown, value: unknown) => void;
}

export interface RunRequest extends SandboxRequest {
  readonly store: Store | undefined;
}

/** What a command has to work with: copies of the project, and the tools to build and test them. */
export interface Run extends RunRequest {
  readonly sandbox: Sandbox;
  readonly conditions: Conditions;
  readonly seed: string;
  readonly versions: Versions;
  readonly contracts: ContractBuilder;
  /** None if no test is to run. */
  readonly runner: TestRunner | undefined;
  readonly shortcuts: readonly Shortcut[];
}

export async function withRun<T>(request: RunRequest, use: (run: Run) => Promise<T>): Promise<T> {
  const { project, options, env, emit } = request;
  const tools = await openTestTools(request);
  for (const tool of [project.scarb, tools?.snforge, tools?.sierraCompiler])
    if (tool?.note) emit({ kind: tool.missesPin ? 'warning' : 'note', text: tool.note });
  if (tools && options.scriptFlags.length > 0) {
    const text = `The test script of Scarb.toml passes ${options.scriptFlags.join(' ')} to snforge, and this run does not. Pass that too, or put it in [tool.tune].`;
    emit({ kind: 'warning', text });
  }

  return withSandbox(request, (sandbox) => {
    const conditions = readConditions(sandbox.metadata, options.packages, env);
    const seed = options.seed ?? conditions.seed ?? DEFAULT_SEED;
    const shortcuts = shortcutsFor(sandbox, project, options, env);
    return use({
      ...request,
      sandbox,
      conditions,
      seed,
      versions: {
        scarb: project.scarb.version,
        cairo: project.cairoVersion,
        snforge: tools?.snforge?.version ?? null,
      },
      contracts: openContractBuilder(sandbox, project.scarb.path, options, shortcuts, emit),
      runner: tools && openRunner(request, sandbox, tools, seed, shortcuts),
      shortcuts,
    });
  });
}
