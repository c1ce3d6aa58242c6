import type { Measurement } from '../core/measurement.ts';
import type { Variant } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import { tryTool } from '../toolchain/install/needs.ts';
import type { Needs } from './measure.ts';
import type { Run } from './run.ts';

/** Measures the functions of some classes by one ordinary build, as exactly as the tools allow. */
export async function measureFunctions(
  {
    project,
    options,
    env,
    signal,
    measure,
  }: Pick<Run, 'project' | 'options' | 'env' | 'signal' | 'measure'>,
  variant: Variant,
  classes: Pick<Needs, 'members' | 'known' | 'only'>,
  contracts?: readonly string[],
): Promise<Measurement> {
  const controls = { signal, timeoutSeconds: options.timeoutSeconds };
  const sierraCompiler = await tryTool('sierraCompiler', project.folder, env, controls);
  const code = { contracts, sierraCompiler };
  const job = { task: 'debug build', priority: PRIORITY.contracts } as const;
  return measure(variant, { ...classes, code, job, shortcuts: false });
}
