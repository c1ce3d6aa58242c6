import { z } from 'zod';
import { callSchema, withOutcomesOf } from '../../core/calls/calls.ts';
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
import { ofMachine, tellsOfFailedNode } from '../../toolchain/failure.ts';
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
  /** What the gas of each test that counts was spent on. */
  resources: z.array(resourcesSchema.extend({ test: z.string() })),
  /** The calls of the tests that pass, but whose gas does not repeat. */
  unrepeatableCalls: z.array(callSchema),
  /** The runner gave the gas of each entry point. */
  hasGasReport: z.boolean(),
  /** The tests that count, and whose calls do not, because snforge cannot trace them. */
  untraced: z.array(z.string()),
  /** How long the test build took. */
  buildSeconds: z.number(),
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
  resources: [],
  unrepeatableCalls: [],
  hasGasReport: false,
  untraced: [],
  buildSeconds: 0,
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

/**
 * Narrows a variant's test run to the tests that count. No strategy or attribute changes which calls
 * revert, so results are traced only for a variant with new texts.
 */
export const orderFor = (suite: Suite, order: TestOrder): TestOrder => ({
  ...order,
  only: suite.leftOut.length > 0 ? among(suite.tests.map(({ name }) => name)) : undefined,
  extras: {
    gasReport: suite.entryPoints.length > 0,
    traces: order.variant.texts ? 'results' : 'calls',
  },
});

/** Returns the gas of a variant's test run. If any test failed, the variant fails. */
export function gasOfRun(outcome: Outcome<TestResults>, { forks, calls }: Suite): Outcome<Gas> {
  if (!outcome.ok) return outcome;
  const failure = failureOf(outcome.value, !forks);
  if (failure) {
    const lost = forks && outcome.value.failed.find(({ reason }) => tellsOfFailedNode(reason));
    return {
      ok: false,
      failure: { ...failure, ...(lost && ofMachine('tests', `${lost.name}: ${lost.reason}`)) },
    };
  }
  const gas = gasOf(outcome.value.passed);
  return succeeded({ ...gas, calls: withOutcomesOf(gas.calls, calls) });
}
