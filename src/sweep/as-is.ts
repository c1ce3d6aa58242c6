import type { Job } from '../core/events.ts';
import { type ContractSize, type Outcome, succeeded } from '../core/measurement.ts';
import type { Table } from '../toolchain/manifest/read.ts';
import { compileFilter } from '../toolchain/snforge/commands.ts';
import { buildContracts } from './jobs/contract-builds.ts';
import { buildTests } from './jobs/test-builds.ts';
import { type Gas, NO_GAS, runTests } from './jobs/test-runs.ts';
import type { Lab } from './lab/lab.ts';

interface AsIs extends Gas {
  /** Every deployable contract of the workspace. */
  readonly contracts: ContractSize[];
}

/**
 * One deployable build and one test run of the project with this root manifest, side by side.
 * Nothing is swapped and nothing is cached, and a proof compiles every test, as snforge would.
 */
export async function measureAsIs(
  lab: Lab,
  root: Table,
  job: Omit<Job, 'task'>,
): Promise<Outcome<AsIs>> {
  const { testing } = lab;
  const test = async (): Promise<Outcome<Gas>> => {
    if (!testing) return succeeded(NO_GAS);
    const { members } = testing;
    const filter = job.proof ? undefined : compileFilter(lab.options, members, lab.snapshot.facts);
    const build = await buildTests(lab, {
      ...job,
      task: 'test build',
      members,
      root,
      filter,
    });
    return build.ok ? runTests(lab, testing, { ...job, build: build.value }) : build;
  };
  const [classes, gas] = await Promise.all([
    buildContracts(lab, {
      ...job,
      task: 'contracts',
      members: lab.project.members,
      root,
    }),
    test(),
  ]);
  if (!classes.ok) return classes;
  return gas.ok
    ? succeeded({ ...gas.value, contracts: classes.value.map(({ size }) => size) })
    : gas;
}
