import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Outcome } from '../../core/measurement.ts';
import { selects } from '../../core/names.ts';
import type { Env } from '../../core/options.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { readCairoTestOutput } from '../../toolchain/cairo-test/output.ts';
import { UNEXPLAINED } from '../../toolchain/failure.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import type { TestFlags } from '../../toolchain/snforge/commands.ts';
import { COLOUR_ENV } from '../../toolchain/snforge/output.ts';
import type { LinkArtifacts, TestOrder } from './link-artifacts.ts';
import { resultsOf, type TestResults } from './results.ts';

/**
 * Runs the program behind `scarb cairo-test`, which Scarb ships beside itself. Started by Scarb, it
 * would build the tests again, and without our features.
 */
export function cairoTestRunner(
  { copies, metadata }: Pick<Sandbox, 'copies' | 'metadata'>,
  options: TestFlags,
  members: readonly Member[],
  linkArtifacts: LinkArtifacts,
  shimEnv: Env,
): (order: TestOrder) => Promise<Outcome<TestResults>> {
  const program = join(dirname(metadata.app_exe ?? ''), 'scarb-cairo-test');
  const args = [
    `--package=${members.map(({ name }) => name).join(',')}`,
    ...options.snforgeFlags.filter((flag) => ['--ignored', '--include-ignored'].includes(flag)),
  ];
  return (order) =>
    copies.run({ ...order, task: 'tests', priority: PRIORITY.tests }, async (copy) => {
      if (!existsSync(program)) {
        const cause = `this Scarb has no cairo-test: ${program} is missing`;
        return copy.fail({ status: 'tests-failed', stage: 'tests', cause, ...UNEXPLAINED });
      }
      const only = (name: string): boolean =>
        selects(options, name) && order.only?.(name) !== false;
      const linked = await linkArtifacts(copy, { ...order, only });
      if (!linked.ok) return linked;
      const env = {
        ...COLOUR_ENV,
        ...shimEnv,
        SCARB_PROFILE: options.profile,
        RAYON_NUM_THREADS: String(copy.threads),
      };
      const finished = await copy.exec(program, args, env);
      const tools = `cairo-test ${metadata.app_version_info.version}`;
      return resultsOf(copy, finished, readCairoTestOutput(finished.output), tools);
    });
}
