import { z } from 'zod';
import { baselineTestSchema } from '../../core/gate/baseline.ts';
import {
  type LeftOut,
  leftOutSchema,
  measurementSchema,
  type Outcome,
  succeeded,
} from '../../core/measurement.ts';
import { sortedBy } from '../../core/text.ts';
import type { CompiledTest } from '../../toolchain/snforge/test-program.ts';
import type { TestOrder } from './link-artifacts.ts';
import { combine, failureOf, type Gas, gasOf, type TestResults } from './results.ts';

/** The selected tests as the project stands: the gas of those that count, and why others do not. */
export const suiteSchema = measurementSchema.pick({ tests: true, entryPoints: true }).extend({
  leftOut: z.array(leftOutSchema),
  /** The names of all tests that were compiled. */
  built: z.array(z.string()),
  /** Those that the filters select, and that the runner passed over for their `#[ignore]`. */
  ignored: z.array(z.string()),
  /** Those that the filters select, and that a flag such as `--partition` does not. */
  unselected: z.array(z.string()),
  /** The tests that count once more, with all that a baseline holds of them. */
  forBaseline: z.array(baselineTestSchema),
  /** Why no test has any gas, where the run goes on without. */
  failure: z.string().optional(),
  /** The paths of the contracts that tests can declare. */
  contracts: z.array(z.string()),
  /** Some test can read what `scarb build` leaves in `target/`. */
  readsDeployable: z.boolean(),
  /** What the results depend on: the sources alone, any file, variables, or what no key can cover. */
  reads: z.enum(['sources', 'files', 'variables', 'anything']),
  /** Some test reads from a node, and so can fail through it. */
  forks: z.boolean(),
});
export type Suite = z.infer<typeof suiteSchema>;

export const NO_TESTS: Suite = {
  tests: [],
  entryPoints: [],
  leftOut: [],
  built: [],
  ignored: [],
  unselected: [],
  forBaseline: [],
  contracts: [],
  readsDeployable: false,
  reads: 'sources',
  forks: false,
};

const FORK = 'set_config_fork';
const ORACLE = 'oracle_invoke';
export const READ_FILES = ['declare_from_file', 'read_txt', 'read_json', ORACLE];
const ORACLE_RUNS = 2;

type RunTests = (only?: (name: string) => boolean) => Promise<Outcome<TestResults>>;

export const reaching = (tests: readonly CompiledTest[], ...codes: string[]): string[] =>
  tests
    .filter(({ cheatcodes }) => codes.some((code) => cheatcodes.includes(code)))
    .map(({ name }) => name);

const among = (names: readonly string[]) => {
  const set = new Set(names);
  return (name: string): boolean => set.has(name);
};

/** After a failure a runner may stop early, and then the rest of the tests are run again. */
async function runToTheEnd(
  run: RunTests,
  names: readonly string[],
  first: Outcome<TestResults>,
): Promise<Outcome<TestResults>> {
  if (!first.ok || !first.value.interrupted || first.value.failed.length === 0) return first;
  const { passed, failed, ignored } = first.value;
  const seen = among([...[...passed, ...failed].map(({ name }) => name), ...ignored]);
  const rest = names.filter((name) => !seen(name));
  if (rest.length === 0) return first;
  const next = await runToTheEnd(run, rest, await run(among(rest)));
  return next.ok ? succeeded(combine([first.value, next.value])) : next;
}

/** snforge gives up the whole run for one node that is down, and names no test. */
async function runAlone(run: RunTests, name: string): Promise<TestResults> {
  const outcome = await run((other) => other === name);
  if (outcome.ok) return outcome.value;
  const { cause, log } = outcome.failure;
  return { ...combine([]), failed: [{ name, reason: `its fork cannot be used: ${cause}` }], log };
}

/** Runs all tests, and each fork test by itself where that is the only way to learn about it. */
async function runAll(
  run: RunTests,
  tests: readonly CompiledTest[],
): Promise<Outcome<TestResults & { drifting: string[] }>> {
  const [names, forks] = [tests.map(({ name }) => name), reaching(tests, FORK)];
  const all = await runToTheEnd(run, names, await run());
  if (all.ok && (!all.value.drifts || forks.length < 2))
    return succeeded({ ...all.value, drifting: all.value.drifts ? forks : [] });
  if (!all.ok && (forks.length === 0 || all.failure.status === 'timed-out')) return all;

  const local = names.filter((name) => !forks.includes(name));
  const rest =
    all.ok || local.length === 0
      ? undefined
      : await runToTheEnd(run, local, await run(among(local)));
  if (rest && !rest.ok) return rest;
  const each = await Promise.all(forks.map((name) => runAlone(run, name)));
  return succeeded({
    ...(all.ok ? all.value : combine([...(rest ? [rest.value] : []), ...each])),
    drifting: forks.filter((_, index) => each[index]?.drifts),
  });
}

/** An oracle is another program, so only running its tests again can show that it varies. */
async function varyingOracles(
  run: RunTests,
  passed: TestResults['passed'],
  asking: readonly string[],
): Promise<string[]> {
  let steady = passed.filter(({ name }) => asking.includes(name));
  const ran = steady.map(({ name }) => name);
  for (let runs = 0; runs < ORACLE_RUNS && steady.length > 0; runs += 1) {
    const again = await run(among(steady.map(({ name }) => name)));
    steady = steady.filter(
      (test) =>
        again.ok &&
        again.value.passed.some(({ name, gas }) => name === test.name && gas === test.gas),
    );
  }
  return ran.filter((name) => !steady.some((test) => test.name === name));
}

/** Runs the selected tests of the unchanged project, and finds those whose gas cannot be used. */
export async function examineSuite(
  run: RunTests,
  tests: readonly CompiledTest[],
  { skipFailing, fuzzingRepeats }: { skipFailing: boolean; fuzzingRepeats: boolean },
): Promise<Outcome<Omit<Suite, 'built' | 'contracts' | 'readsDeployable'>>> {
  const outcome = await runAll(run, tests);
  if (!outcome.ok) return outcome;
  const { passed, failed, ignored, drifting } = outcome.value;
  const failure = failureOf(outcome.value, false);
  if (failure && !skipFailing) return { ok: false, failure };

  const [random, drawing, asking] = [
    reaching(tests, 'generate_random_felt'),
    reaching(tests, 'generate_arg'),
    reaching(tests, ORACLE),
  ];
  const varying = await varyingOracles(run, passed, asking);
  const whyUnrepeatable = ({ name, fuzzed }: TestResults['passed'][number]): string | undefined => {
    if (random.includes(name))
      return 'it draws a random value from generate_random_felt, which no seed fixes';
    if (drawing.includes(name) && !fuzzed)
      return 'it draws a random value from generate_arg outside a fuzz test, which no seed fixes';
    if (drawing.includes(name) && !fuzzingRepeats)
      return 'its fuzzer arguments repeat only when it runs on one thread, which needs snforge 0.58 or taskset';
    if (drifting.includes(name))
      return 'it forks the latest block, so its gas changes over time; pin a block number';
    return varying.includes(name) ? 'its oracle answers differently from run to run' : undefined;
  };
  const leftOut = [
    ...failed.map(({ name, reason }): LeftOut => ({ name, kind: 'failing', cause: reason })),
    ...passed.flatMap((test): LeftOut[] => {
      const cause = whyUnrepeatable(test);
      return cause ? [{ name: test.name, kind: 'unrepeatable', cause }] : [];
    }),
  ];

  const isLeftOut = among(leftOut.map(({ name }) => name));
  const reads = (...codes: string[]): boolean => reaching(tests, ...codes).length > 0;
  // A variable can hold the path of a file that is no part of the project.
  const outside = reads(ORACLE) || (reads('var') && reads(...READ_FILES));
  const unsteady = drifting.length > 0 || (failed.length > 0 && (reads(FORK) || random.length > 0));
  const inputs = reads('var') ? 'variables' : reads(...READ_FILES) ? 'files' : 'sources';
  const counted = passed.filter(({ name }) => !isLeftOut(name));
  const isReported = among([...[...passed, ...failed].map(({ name }) => name), ...ignored]);
  const hasIgnore = among(tests.filter((test) => test.ignored).map(({ name }) => name));
  return succeeded({
    ...gasOf(counted),
    forBaseline: counted.map(({ name, gas, l1Gas, l1DataGas }) => ({
      name,
      gas,
      l1Gas,
      l1DataGas,
      ...(hasIgnore(name) && { ignored: true }),
    })),
    ignored: [...ignored],
    unselected: tests.map(({ name }) => name).filter((name) => !isReported(name)),
    leftOut: sortedBy(leftOut, ({ name }) => name),
    reads: outside || unsteady ? 'anything' : inputs,
    forks: reads(FORK),
  });
}

export const gasOfSuite = ({ tests, entryPoints }: Suite): Gas => ({ tests, entryPoints });

/** The order to run the tests that count, as the suite was run. */
export const orderFor = ({ tests, leftOut, entryPoints }: Suite, order: TestOrder): TestOrder => ({
  ...order,
  only: leftOut.length > 0 ? among(tests.map(({ name }) => name)) : undefined,
  entryPoints: order.entryPoints && entryPoints.length > 0,
});

/** Of such a run. Here a test that fails is a failure. */
export function gasOfRun(outcome: Outcome<TestResults>, { forks }: Suite): Outcome<Gas> {
  if (!outcome.ok) return outcome;
  const failure = failureOf(outcome.value, !forks);
  return failure ? { ok: false, failure } : succeeded(gasOf(outcome.value.passed));
}
