import { allAmong } from '../../core/classes.ts';
import { type ContractClass, type Gas, type Outcome, succeeded } from '../../core/measurement.ts';
import { hashOf } from '../../files/hash.ts';
import type { Run } from '../run.ts';
import { withoutShortcuts } from '../shortcuts/shortcut.ts';
import type { TestOrder } from '../tests/link-artifacts.ts';
import type { TestRunner } from '../tests/runner.ts';
import { gasOfRun, gasOfSuite, orderFor } from '../tests/suite.ts';
import { type Current, suiteOf } from './current.ts';

/** Everything in which a variant's test run can differ from the current setting's. */
interface Inputs {
  readonly classes: readonly ContractClass[];
  readonly testCode: string | undefined;
}

/** Gives the function that runs the counted tests on a variant. A test that fails is a failure. */
export function variantTester({ shortcuts }: Run, runner: TestRunner, current: Current) {
  /** Many variants compile to the same code, and then share one run. */
  const runs = new Map<string, Promise<Outcome<Gas>>>();

  return async (order: TestOrder, inputs: Inputs, ordinary: boolean): Promise<Outcome<Gas>> => {
    const suite = await suiteOf(current);
    const changed = inputs.classes.filter((built) => !allAmong([built], current.classes));
    const isUnchanged = inputs.testCode === undefined && changed.length === 0;
    if (isUnchanged || suite.tests.length === 0) return succeeded(gasOfSuite(suite));

    async function run(): Promise<Outcome<Gas>> {
      const withShortcuts = ordinary ? withoutShortcuts : shortcuts.runTests;
      return gasOfRun(await withShortcuts(runner.run, orderFor(suite, order)), suite);
    }
    const key = hashOf([changed.map(({ hash, size }) => [hash, size]), inputs.testCode]);
    const earlier = runs.get(key);
    // A failure is not shared: each failed row gets a run and a log of its own.
    if (earlier) return (await earlier).ok ? earlier : run();
    const running = run();
    runs.set(key, running);
    return running;
  };
}
