import { z } from 'zod';
import { callsSchema } from '../../core/calls/calls.ts';
import { resourcesSchema } from '../../core/calls/resources.ts';
import { baselineTestSchema } from '../../core/gate/baseline.ts';
import { among } from '../../core/lists.ts';
import {
  type Gas,
  gasSchema,
  leftOutSchema,
  type Outcome,
  succeeded,
} from '../../core/measurement.ts';
import type { TestOrder } from './link-artifacts.ts';
import { failureOf, gasOf, type TestResults } from './results.ts';

/** The selected tests at the current setting: the gas of the tests that count, and why others do not. */
export const suiteSchema = gasSchema.extend({
  leftOut: z.array(leftOutSchema),
  /** The names of all tests that were compiled. */
  built: z.array(z.string()),
  /** The tests that the filters select, and that the runner skipped for their `#[ignore]`. */
  ignored: z.array(z.string()),
  /** The tests that the filters select, and that a flag such as `--partition` does not. */
  unselected: z.array(z.string()),
  /** The failing tests whose fork could not be fetched, which says nothing about their code. */
  unreachableForks: z.array(z.string()),
  /** The same tests as `tests`, with the L1 gas that a baseline stores. */
  forBaseline: z.array(baselineTestSchema),
  /** For each test that counts, its completed calls and what its gas was spent on. */
  details: z.array(
    z.object({
      name: z.string(),
      calls: z.array(callsSchema).readonly(),
      resources: resourcesSchema.optional(),
    }),
  ),
  /** The runner gave the gas of each entry point. */
  hasGasReport: z.boolean(),
  /** Whether the tests make calls that revert. If that is unknown, such calls count as completed. */
  reverts: z.enum(['none', 'some', 'unknown']),
  /** Why no test has any gas, if the tests fail as a whole. */
  failure: z.string().optional(),
  /** The paths of the contracts that tests can declare. */
  contracts: z.array(z.string()),
  /** Some test can read what `scarb build` leaves in `target/`. */
  readsDeployable: z.boolean(),
  /** What the results depend on: only the sources, any file, variables, or what no cache key can cover. */
  reads: z.enum(['sources', 'files', 'variables', 'anything']),
  /** Some test reads from a node, and so can fail because of it. */
  forks: z.boolean(),
  /** The shortcuts that the results depend on. */
  shortcuts: z.array(z.string()).readonly(),
});
export type Suite = z.infer<typeof suiteSchema>;

export const NO_TESTS: Suite = {
  tests: [],
  entryPoints: [],
  calls: [],
  details: [],
  hasGasReport: false,
  reverts: 'none',
  leftOut: [],
  built: [],
  ignored: [],
  unselected: [],
  unreachableForks: [],
  forBaseline: [],
  contracts: [],
  readsDeployable: false,
  reads: 'sources',
  forks: false,
  shortcuts: [],
};

export const gasOfSuite = ({ tests, entryPoints, calls }: Suite): Gas => ({
  tests,
  entryPoints,
  calls,
});

/** Narrows a variant's test run to the tests that count, and asks only for the extras that it needs. */
export const orderFor = (suite: Suite, order: TestOrder): TestOrder => ({
  ...order,
  only: suite.leftOut.length > 0 ? among(suite.tests.map(({ name }) => name)) : undefined,
  extras: { gasReport: suite.entryPoints.length > 0, traces: suite.reverts === 'some' },
});

/** Returns the gas of a variant's test run. If any test failed, the variant fails. */
export function gasOfRun(outcome: Outcome<TestResults>, { forks }: Suite): Outcome<Gas> {
  if (!outcome.ok) return outcome;
  const failure = failureOf(outcome.value, !forks);
  return failure ? { ok: false, failure } : succeeded(gasOf(outcome.value.passed));
}
