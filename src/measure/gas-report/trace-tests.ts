import { type TracedCall, callsBelow } from '../../core/gas-report/traced-call.ts';
import { among, least, sum } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { remove } from '../../files/temp.ts';
import type { PassedTest } from '../../toolchain/snforge/output.ts';
import { readSavedTrace, traceFileOf } from '../../toolchain/snforge/saved-trace.ts';
import type { Run } from '../run.ts';
import type { TestOrder } from '../tests/link-artifacts.ts';
import type { TestRunner } from '../tests/runner.ts';

/** A step costs 100 gas or more, and takes about 40 bytes of trace. So this is 200 MB at most. */
export const MOST_TRACED_GAS = 500_000_000;
const LEAST_SYSCALL_GAS = 10_000;

/** What is needed to run some tests of a finished build again. */
export interface Tracer {
  readonly sandbox: Pick<Run['sandbox'], 'newFolder'>;
  readonly runner: TestRunner;
  readonly order: TestOrder;
  /** The gas of all that a test runs. */
  readonly gasOfTest: (name: string) => number;
}

/** snforge holds the traces of a run in memory, and two tests' names can give one file name. */
function batchesOf(tests: readonly string[], gasOfTest: Tracer['gasOfTest']): string[][] {
  const batches: string[][] = [];
  for (const test of tests) {
    const batch = batches.find(
      (others) =>
        sum([test, ...others].map(gasOfTest)) <= MOST_TRACED_GAS &&
        !others.map(traceFileOf).includes(traceFileOf(test)),
    );
    if (batch) batch.push(test);
    else batches.push([test]);
  }
  return batches;
}

/** A saved trace has no figure for a call, so each takes the one that snforge printed in the same run. */
function addPrintedGas(calls: readonly TracedCall[], { printedCalls }: PassedTest): void {
  const isTree = printedCalls.every(({ min }) => min === undefined);
  if (isTree && printedCalls.length === calls.length) {
    for (const [at, call] of calls.entries()) call.gas = printedCalls[at]?.max;
    return;
  }
  // Before snforge 0.56 there is only a table, which has each entry point's dearest call.
  const work = ({ codeGas, syscalls }: TracedCall): number =>
    codeGas + LEAST_SYSCALL_GAS * sum(Object.values(syscalls).map(({ count }) => count));
  for (const { contract, entryPoint, max } of printedCalls) {
    const alike = calls.filter((one) => one.contract === contract && one.entryPoint === entryPoint);
    const dearest = least(alike, (a, b) => work(b) - work(a));
    if (dearest) dearest.gas = Math.max(dearest.gas ?? 0, max);
  }
}

/** Runs these tests with `--save-trace-data`, and gives `use` the calls of one test at a time. */
export async function traceTests(
  { sandbox, runner, order, gasOfTest }: Tracer,
  tests: readonly string[],
  use: (test: string, calls: readonly TracedCall[]) => Promise<void> | void,
): Promise<Outcome<null>> {
  const short = tests.filter((test) => gasOfTest(test) <= MOST_TRACED_GAS);
  for (const batch of batchesOf(short, gasOfTest)) {
    const traceFolder = sandbox.newFolder('traces');
    const extras = { gasReport: true, traces: 'calls', steps: true } as const;
    const outcome = await runner.run({ ...order, only: among(batch), extras, traceFolder });
    if (!outcome.ok) return outcome;
    for (const test of outcome.value.passed) {
      const trace = await readSavedTrace(traceFolder, test.name);
      const calls = trace ? callsBelow(trace) : [];
      addPrintedGas(calls, test);
      await use(test.name, calls);
    }
    remove(traceFolder);
  }
  return succeeded(null);
}
