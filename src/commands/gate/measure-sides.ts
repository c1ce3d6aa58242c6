import { TuneError } from '../../core/errors.ts';
import { haveSameInputs } from '../../measure/gate/same-inputs.ts';
import type { Run } from '../../measure/run.ts';
import { isPartition } from '../../toolchain/snforge/commands.ts';
import { type MeasuredBase, measureBase } from './measure-base.ts';
import { type Head, measureHeadClasses, measureHeadOf, needsTests } from './measure-head.ts';

/** What came of the base. Its error is a value, since an error of the head is the one to report. */
export type BaseOutcome =
  | ({ readonly kind: 'measured' } & MeasuredBase)
  | { readonly kind: 'same inputs' }
  | { readonly kind: 'no project' }
  | { readonly kind: 'failed'; readonly error: TuneError };

export interface Sides {
  readonly head: Head;
  readonly base: BaseOutcome;
}

async function tryBase(run: Run, except?: readonly string[]): Promise<BaseOutcome> {
  try {
    return { kind: 'measured', ...(await measureBase(run, except)) };
  } catch (error) {
    if (error instanceof TuneError) return { kind: 'failed', error };
    throw error;
  }
}

/** Measures both sides, at the same time unless the base needs something of the head. */
export async function measureSides(headRun: Run, baseRun: Run): Promise<Sides> {
  const { options } = headRun;
  if (!needsTests(options) && haveSameInputs(baseRun, headRun))
    return { head: await measureHeadClasses(headRun), base: { kind: 'same inputs' } };

  if (options.snforgeFlags.some(isPartition)) {
    // A new test moves the others to other partitions, so the head's partition is named test by test.
    const head = await measureHeadOf(headRun);
    return { head, base: await tryBase(baseRun, head.suite.unselected) };
  }
  if (baseRun.cache.inputs === headRun.cache.inputs) {
    // The base will find the head's results in the cache.
    const head = await measureHeadOf(headRun);
    return { head, base: await tryBase(baseRun) };
  }
  const [head, base] = await Promise.all([measureHeadOf(headRun), tryBase(baseRun)]);
  return { head, base };
}
