import type { TuneError } from '../../core/errors.ts';
import { measureWithFunctions } from '../../measure/gate/growth.ts';
import { type MeasuredSide, sideOf } from '../../measure/gate/side.ts';
import { suiteOf } from '../../measure/measurer/current.ts';
import type { Run } from '../../measure/run.ts';
import { currentError, requireCurrent } from '../current-failure.ts';

export interface MeasuredBase {
  readonly side: MeasuredSide;
  /** Set if the base's tests failed as a whole, and the tool gave no reason. */
  readonly unexplained?: TuneError;
}

/**
 * The base's tests may fail, since a pull request can repair them. But only a fault of the project
 * counts. The tests in `except` are not run.
 */
export async function measureBase(run: Run, except?: readonly string[]): Promise<MeasuredBase> {
  const tests = { skipFailing: true, except };
  const current = requireCurrent(run, await measureWithFunctions(run, tests));
  const outcome = await current.tests;
  const side = sideOf(run, current, await suiteOf(current));
  if (outcome.ok || outcome.failure.blame === 'project') return { side };
  const error = currentError(run, outcome.failure);
  if (outcome.failure.blame === 'machine') throw error;
  return { side, unexplained: error };
}
