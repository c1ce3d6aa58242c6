import type { Outcome } from '../core/measurement.ts';
import type { Variant } from '../core/variant.ts';
import { tryTool } from '../toolchain/install/needs.ts';
import { type BuildFigures, buildFigures, type BuildOptions } from './build/build.ts';
import type { CodeNeeds } from './read-code.ts';
import type { Run, RunRequest } from './run.ts';

/** The version that the project pins, if it is installed. Without one, some felts are estimates. */
export const findSierraCompiler = ({
  project,
  options,
  env,
  signal,
}: Pick<RunRequest, 'project' | 'options' | 'env' | 'signal'>) =>
  tryTool('sierraCompiler', project.folder, env, {
    signal,
    timeoutSeconds: options.timeoutSeconds,
  });

/** Asks a build for the functions of its classes, as exactly as the tools allow. */
export async function exactDebugInfo(run: Run): Promise<CodeNeeds> {
  const tool = run.chosenTools?.sierraCompiler ?? (await findSierraCompiler(run));
  return { sierraCompiler: tool && { path: tool.path, banner: tool.banner } };
}

/** Reads the functions of some classes from one ordinary build. */
export async function readFunctions(
  run: Run,
  variant: Variant,
  classes: BuildOptions,
  contracts?: readonly string[],
): Promise<Outcome<BuildFigures>> {
  const debugInfo = { ...(await exactDebugInfo(run)), contracts };
  return buildFigures(
    run,
    variant,
    { ...classes, debugInfo, ordinary: true },
    { task: 'debug build' },
  );
}
