import type { Call } from '../../core/calls/calls.ts';
import { budgetBreaches, capBreaches } from '../../core/calls/caps.ts';
import { namesOf } from '../../core/classes.ts';
import type { Breach } from '../../core/limits.ts';
import { among } from '../../core/lists.ts';
import { type Failure, type LeftOut, type Measurement, succeeded } from '../../core/measurement.ts';
import { canonicalJson } from '../../core/text.ts';
import type { Tuning } from '../../core/tuning.ts';
import { sameVariant, type Variant } from '../../core/variant.ts';
import type { Run } from '../run.ts';
import { type OtherTests, otherTester } from '../tests/other-tests.ts';
import type { Suite } from '../tests/suite.ts';
import { CONFIRMING } from './confirm.ts';
import { type Current, suiteOf } from './current.ts';
import type { Measure } from './measure.ts';
import type { Rejection } from './rejection.ts';

/** One member's tests that the search does not count, today and at the variant. */
export interface OtherSuites {
  readonly before: Suite;
  readonly after: Suite;
}

/** Whether the row's classes and calls are within the limits is for the caller to judge. */
export type Proof =
  | { readonly ok: true; readonly row: Measurement; readonly others: readonly OtherSuites[] }
  | { readonly ok: false; readonly rejection: Rejection };

/** Only a failure of the project says something about the variant. */
export const rejectionOf = (failure: Failure, member?: string): Rejection => ({
  kind: failure.blame === 'project' ? 'failed' : 'unfinished',
  failure,
  member,
});

const callsOf = ({ calls, unrepeatableCalls }: Suite): Call[] => [...calls, ...unrepeatableCalls];

const passingIn = ({ tests, leftOut }: Suite): string[] =>
  [...tests, ...leftOut.filter(({ kind }) => kind === 'unrepeatable')].map(({ name }) => name);

/** Each test that passes today has to pass at the variant, and no call may go over a cap. */
function judgeOtherTests(
  { member, before, after }: OtherTests,
  { skipFailing }: Run['options'],
  findBreach: (suites: OtherSuites) => Breach | undefined,
): Rejection | undefined {
  // Tests that do not build today cannot be broken.
  if (!before.ok)
    return before.failure.blame === 'project' ? undefined : rejectionOf(before.failure, member);
  const { unreachableForks } = before.value;
  if (!skipFailing && unreachableForks.length > 0)
    return { kind: 'lost nodes', tests: unreachableForks };
  const passing = passingIn(before.value);
  if (passing.length === 0) return undefined;
  if (!after.ok) return rejectionOf(after.failure, member);

  const passesToday = among(passing);
  const lost = after.value.unreachableForks.filter(passesToday);
  if (lost.length > 0) return { kind: 'lost nodes', tests: lost };
  const isBroken = ({ name, kind }: LeftOut): boolean => kind === 'failing' && passesToday(name);
  const broken = after.value.leftOut.filter(isBroken);
  if (broken.length > 0) return { kind: 'broken tests', tests: broken };
  const breach = findBreach({ before: before.value, after: after.value });
  return breach && { kind: 'over a cap', breach };
}

/** Gives the function that proves a variant. Each variant is proved once in a run. */
export function prover(
  run: Run,
  { current, tuning }: { current: Current; tuning: Tuning },
  measure: Measure,
): (variant: Variant) => Promise<Proof> {
  const bounds = { limits: run.options.limits, exempt: tuning.exempt };
  const allClasses = { names: namesOf(current.classes), ordinary: true };
  const runOtherTests = otherTester(run, current.variant, () => suiteOf(current));

  async function prove(variant: Variant): Promise<Proof> {
    const [measured, others] = await Promise.all([
      measure(variant, allClasses, { varies: 'all code', ordinary: true }, CONFIRMING),
      sameVariant(variant, current.variant) ? [] : runOtherTests(variant),
    ]);
    if (measured.failure) return { ok: false, rejection: rejectionOf(measured.failure) };

    const findBreach = ({ before, after }: OtherSuites): Breach | undefined =>
      [
        ...capBreaches(
          { before: callsOf(before), after: callsOf(after) },
          measured.classes,
          bounds,
        ),
        ...budgetBreaches(after.calls, bounds),
      ][0];
    for (const other of others) {
      const rejection = judgeOtherTests(other, run.options, findBreach);
      if (rejection) return { ok: false, rejection };
    }
    return {
      ok: true,
      row: { ...measured, shipped: succeeded(measured.calls) },
      others: others.flatMap(({ before, after }) =>
        before.ok && after.ok ? { before: before.value, after: after.value } : [],
      ),
    };
  }

  const proofs = new Map<string, Promise<Proof>>();
  return (variant) => {
    const proof = proofs.get(canonicalJson(variant)) ?? prove(variant);
    proofs.set(canonicalJson(variant), proof);
    return proof;
  };
}
