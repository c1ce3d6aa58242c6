import { completed } from '../../core/attribute-search/emitted.ts';
import {
  compareTrials,
  growthOfOthers,
  type Objective,
  type Trial,
} from '../../core/attribute-search/trial.ts';
import { describeDearerCall } from '../../core/calls/dearer-call.ts';
import { namesOf } from '../../core/classes.ts';
import { describeBreach } from '../../core/limits.ts';
import type { Measurement } from '../../core/measurement.ts';
import { counted } from '../../core/text.ts';
import { atStrategy } from '../../core/variant.ts';
import { selectClasses } from '../build/select.ts';
import { CONFIRMING } from '../measurer/confirm.ts';
import { type SearchStart, trialOf } from './trial-builds.ts';

export interface ProvedTrial {
  /** The figures of an ordinary build and test run of all code. */
  readonly proved: Trial;
  /** The gas with test code as it is. Measured only if the strategy changes. */
  readonly contractsAlone: Measurement | undefined;
}

/** Measures a variant as an apply would leave it, with what its edits add to the other contracts. */
export async function proveTrial(
  start: SearchStart,
  today: Trial,
  trial: Trial,
): Promise<ProvedTrial> {
  const { measurer } = start;
  const { classes } = measurer.current;
  const { variant } = trial;
  const others = today.otherContracts.map(({ path }) => path);
  const canGrow = variant.attributes.length > 0 && others.length > 0;
  const changesTests = today.gas !== null && variant.strategy !== today.strategy;

  /** The code of a class that is still too large tells what to move out of it. One build serves both. */
  async function proofWithCode() {
    const contracts = trial.breaches.slice(0, 1).map(({ contract }) => contract);
    const options = { names: namesOf(classes), debugInfo: { contracts }, ordinary: true };
    const built = contracts.length > 0 ? await measurer.sizes(variant, options, CONFIRMING) : null;
    return built?.failure ? built : { ...(await measurer.proof(variant)), code: built?.code ?? [] };
  }
  const [proof, unedited, contractsAlone] = await Promise.all([
    proofWithCode(),
    canGrow ? measurer.sizes(atStrategy(variant.strategy), selectClasses(classes, others)) : null,
    changesTests ? measurer.gas(variant, 'every class') : undefined,
  ]);
  // Without the unedited sizes, the growth of the other contracts is unknown.
  const proved = trialOf(
    unedited?.failure?.blame === 'machine' ? { ...proof, failure: unedited.failure } : proof,
    start,
  );
  return {
    contractsAlone,
    proved: {
      ...proved,
      growth: unedited ? growthOfOthers(trialOf(unedited, start), proved) : 0,
      code: completed(proved.code, trial.code.length > 0 ? trial.code : proved.code),
    },
  };
}

/** Why a trial cannot win after its proof. `bestUnedited` is the best variant below it that has no edits. */
export function whyRejected(
  proved: Trial,
  trial: Trial,
  { today, bestUnedited }: { today: Trial; bestUnedited: Trial },
  objective: Objective,
): string | undefined {
  const { status, failure, breaches } = proved;
  if (failure) return `${status}: ${failure.cause} (${failure.log})`;
  const broken = breaches.find(
    ({ contract }) => !trial.breaches.some((old) => old.contract === contract),
  );
  if (broken) return describeBreach(broken);
  if (objective.goal === 'gas' && proved.dearerCall && today.status === 'ok')
    return describeDearerCall(proved.dearerCall);
  if (compareTrials(proved, today, objective) >= 0) return 'it gains nothing';
  const loses = compareTrials({ ...trial, growth: proved.growth }, bestUnedited, objective) > 0;
  return loses ? `it adds ${counted(proved.growth, 'felt')} to other contracts` : undefined;
}
