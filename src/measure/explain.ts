import type { Measurement } from '../core/measurement.ts';
import type { Variant } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import { tryTool } from '../toolchain/install/needs.ts';
import type { Needs } from './measure.ts';
import type { Run } from './run.ts';

/** The one that the project pins, if it can be had. Without any, some felts are estimates. */
export const findSierraCompiler = ({
  project,
  options,
  env,
  signal,
}: Pick<Run, 'project' | 'options' | 'env' | 'signal'>) =>
  tryTool('sierraCompiler', project.folder, env, {
    signal,
    timeoutSeconds: options.timeoutSeconds,
  });

/** Measures the functions of some classes by one ordinary build, as exactly as the tools allow. */
export async function measureFunctions(
  {
    project,
    options,
    env,
    signal,
    measure,
    chosenTools,
  }: Pick<Run, 'project' | 'options' | 'env' | 'signal' | 'measure' | 'chosenTools'>,
  variant: Variant,
  classes: Pick<Needs, 'members' | 'known' | 'only'>,
  contracts?: readonly string[],
): Promise<Measurement> {
  const sierraCompiler =
    chosenTools?.sierraCompiler ?? (await findSierraCompiler({ project, options, env, signal }));
  const code = { contracts, sierraCompiler };
  const job = { task: 'debug build', priority: PRIORITY.contracts } as const;
  return measure(variant, { ...classes, code, job, shortcuts: false });
}
