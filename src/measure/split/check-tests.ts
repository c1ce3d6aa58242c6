import type { Call } from '../../core/calls/calls.ts';
import { budgetBreaches, capBreaches } from '../../core/calls/caps.ts';
import { describeBreach } from '../../core/limits.ts';
import { sum } from '../../core/lists.ts';
import type { Variant } from '../../core/variant.ts';
import { suiteOf } from '../measurer/current.ts';
import type { Measurer } from '../measurer/measurer.ts';
import { callsOf, passingIn } from '../measurer/prove.ts';
import { describeFault, type Fault, requireFault } from '../measurer/rejection.ts';
import type { Run } from '../run.ts';

/** What the workspace's tests have shown of a patch. */
export interface TestedSplit {
  /** How many tests pass, today and with the patch. */
  readonly tests: number;
  /** Whether the runner shows calls at all. */
  readonly seesCalls: boolean;
  readonly before: readonly Call[];
  readonly after: readonly Call[];
}

export interface TestProblem {
  readonly problem: string;
  readonly log?: string | undefined;
  /** The entry points that the failing tests call. */
  readonly called: readonly string[];
}

function failingIn(fault: Fault): readonly string[] {
  if (fault.kind === 'broken tests') return fault.tests.map(({ name }) => name);
  return fault.kind === 'failed' ? (fault.failure.tests ?? []) : [];
}

/** Runs every test of the workspace on the patched project. */
export async function testSplit(
  { options }: Run,
  measurer: Measurer,
  variant: Variant,
): Promise<TestedSplit | TestProblem> {
  const [suite, proof] = await Promise.all([suiteOf(measurer.current), measurer.prove(variant)]);
  if (!proof.ok) {
    const fault = requireFault(proof.rejection, variant, 'No patch was saved');
    const failing = failingIn(fault);
    return {
      problem: describeFault(fault),
      log: fault.kind === 'failed' ? fault.failure.log : undefined,
      called: suite.calls
        .filter(({ test }) => failing.includes(test))
        .map(({ entryPoint }) => entryPoint),
    };
  }

  const { row, others } = proof;
  const bounds = { limits: options.limits, exempt: measurer.tuning.exempt };
  const overToday = budgetBreaches(suite.calls, bounds).map(({ entryPoint }) => entryPoint);
  const [breach] = [
    ...capBreaches({ before: suite.calls, after: row.calls }, row.classes, bounds),
    ...budgetBreaches(row.calls, bounds).filter(
      ({ entryPoint }) => !overToday.includes(entryPoint),
    ),
  ];
  if (breach) return { problem: describeBreach(breach), called: [breach.entryPoint ?? ''] };
  const today = others.map(({ before }) => before);
  return {
    tests: suite.tests.length + sum(today.map((one) => passingIn(one).length)),
    seesCalls: [suite, ...today].some(({ hasGasReport }) => hasGasReport),
    before: [...suite.calls, ...today.flatMap(callsOf)],
    after: [...row.calls, ...others.flatMap(({ after }) => callsOf(after))],
  };
}
