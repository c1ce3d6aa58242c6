import { completed } from '../../core/attribute-search/emitted.ts';
import {
  compareTrials,
  growthOfOthers,
  type Objective,
  type Trial,
} from '../../core/attribute-search/trial.ts';
import { describeDearerCall } from '../../core/calls/dearer-call.ts';
import { namesOf } from '../../core/classes.ts';
import type { ClassCode } from '../../core/explain/class-code.ts';
import { describeBreach } from '../../core/limits.ts';
import type { Measurement } from '../../core/measurement.ts';
import { counted } from '../../core/text.ts';
import { atStrategy } from '../../core/variant.ts';
import { selectClasses } from '../build/select.ts';
import { CONFIRMING } from '../measurer/confirm.ts';
import { measureSizes } from '../measurer/measure.ts';
import type { Measurer } from '../measurer/measurer.ts';
import { type Proof, rejectionOf } from '../measurer/prove.ts';
import { describeFault, type Fault, requireFault } from '../measurer/rejection.ts';
import type { Run } from '../run.ts';
import { requireFinishedRow, type SearchStart, trialOf } from './trial-builds.ts';

export type TrialProof = {
  /** The gas with test code as it is. Measured only if the strategy changes. */
  readonly contractsAlone: Measurement | undefined;
} & ({ readonly ok: true; readonly proved: Trial } | { readonly ok: false; readonly fault: Fault });

/** The code of a class that is still too large tells what to move out of it. The proof reuses that build. */
async function proveWithCode(
  run: Run,
  { current, prove }: Measurer,
  { variant, breaches: [breach] }: Trial,
): Promise<{ proof: Proof; code: readonly ClassCode[] }> {
  if (!breach) return { proof: await prove(variant), code: [] };
  const debugInfo = { contracts: [breach.contract] };
  const options = { names: namesOf(current.classes), debugInfo, ordinary: true };
  const { failure, code } = await measureSizes(run, variant, options, CONFIRMING);
  return {
    proof: failure ? { ok: false, rejection: rejectionOf(failure) } : await prove(variant),
    code,
  };
}

/** Proves a trial, and measures what its edits add to the other contracts. */
export async function proveTrial(
  run: Run,
  start: SearchStart,
  today: Trial,
  trial: Trial,
): Promise<TrialProof> {
  const { measurer } = start;
  const { variant } = trial;
  const others = today.otherContracts.map(({ path }) => path);
  const ofOthers = selectClasses(measurer.current.classes, others);
  const canGrow = variant.attributes.length > 0 && others.length > 0;
  const changesTests = today.gas !== null && variant.strategy !== today.strategy;
  const [{ proof, code }, unedited, contractsAlone] = await Promise.all([
    proveWithCode(run, measurer, trial),
    canGrow ? measureSizes(run, atStrategy(variant.strategy), ofOthers) : undefined,
    changesTests ? measurer.row(variant, { varies: 'every class' }) : undefined,
  ]);
  if (!proof.ok) {
    const fault = requireFault(proof.rejection, variant, 'There is no winner');
    return { ok: false, fault, contractsAlone };
  }
  // Without the unedited sizes, the growth of the other contracts is unknown.
  if (unedited?.failure?.blame === 'machine') requireFinishedRow(trialOf(unedited, start));
  const proved = trialOf(proof.row, start);
  return {
    ok: true,
    contractsAlone,
    proved: {
      ...proved,
      growth: unedited ? growthOfOthers(trialOf(unedited, start), proved) : 0,
      code: completed(code, trial.code.length > 0 ? trial.code : code),
    },
  };
}

/** As in "the tests stage fails: ... (logs/tests.log)". */
export const describeWithLog = (fault: Fault): string =>
  describeFault(fault) + (fault.kind === 'failed' ? ` (${fault.failure.log})` : '');

/** Why a trial cannot win after its proof. `bestUnedited` is the best variant below it that has no edits. */
export function whyRejected(
  proved: Trial,
  trial: Trial,
  { today, bestUnedited }: { today: Trial; bestUnedited: Trial },
  objective: Objective,
): string | undefined {
  const broken = proved.breaches.find(
    ({ contract }) => !trial.breaches.some((old) => old.contract === contract),
  );
  if (broken) return describeBreach(broken);
  if (objective.goal === 'gas' && proved.dearerCall && today.status === 'ok')
    return describeDearerCall(proved.dearerCall);
  if (compareTrials(proved, today, objective) >= 0) return 'it gains nothing';
  const loses = compareTrials({ ...trial, growth: proved.growth }, bestUnedited, objective) > 0;
  return loses ? `it adds ${counted(proved.growth, 'felt')} to other contracts` : undefined;
}
