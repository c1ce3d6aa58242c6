import { dirname } from 'node:path';
import { RAISE_BUDGET } from '../../core/budgets.ts';
import { measureError, TuneError } from '../../core/errors.ts';
import { type Baseline, differences, keepUnselected } from '../../core/gate/baseline.ts';
import { describeBreach } from '../../core/limits.ts';
import { describeLeftOut } from '../../core/measurement.ts';
import { exemptCommand, type Options, sizeCommand } from '../../core/options.ts';
import { counted, listed, shellLine } from '../../core/text.ts';
import { requireWritable } from '../../files/write.ts';
import { breachesOf } from '../../measure/gate/side.ts';
import { inRun, type Session } from '../session.ts';
import { HEAD_SUBJECT, measureHead } from './measure-head.ts';

export const updateCommand = (options: Options): string =>
  shellLine(['scarb-tune', 'check', '--update', ...options.arguments.check]);

/** Fuzz tests get the inputs that the baseline's tests had, unless a seed is given. */
export const seedFor = ({ seed }: Options, stored: Baseline | undefined): string | undefined =>
  seed ?? (stored?.tests.length ? stored.seed : undefined);

export interface UpdateResult {
  /** The baseline to save. It keeps the old one's tests that this run did not select. */
  readonly baseline: Baseline;
  /** The part of it that this run measured. */
  readonly measured: Baseline;
}

/** `scarb-tune check --update`: measures the project for a new baseline. */
export async function update(session: Session): Promise<UpdateResult> {
  const { options, emit } = session;
  const old = await session.baselineFile.readForUpdate(!options.narrowed, updateCommand(options));
  await requireWritable(dirname(options.baseline), 'Choose another file with --baseline.');

  const head = await inRun(session, { subject: HEAD_SUBJECT, seed: seedFor(options, old) }, (run) =>
    measureHead(run, old),
  );
  const { baseline: measured } = head;
  const breaches = breachesOf(head, options, head.exempt);
  for (const test of head.suite.leftOut)
    emit({ kind: 'warning', text: `Not in the baseline: ${describeLeftOut(test)}.` });
  for (const text of head.warnings) emit({ kind: 'warning', text });
  if (breaches.length > 0) {
    const exempt = exemptCommand(options, breaches, head.exempt);
    throw new TuneError(
      'over-limit',
      `The baseline was not written: ${listed(breaches.map(describeBreach), 4)}.`,
      exempt === null
        ? RAISE_BUDGET
        : `Make it fit first; \`${sizeCommand(options)}\` looks for a strategy that does. If it is never deployed: \`${exempt}\``,
    );
  }
  const baseline = old ? keepUnselected(old, measured, head.selects) : measured;
  const kept = baseline.tests.length - measured.tests.length;
  const [changed] = old && kept > 0 ? differences(old, baseline) : [];
  if (changed) {
    emit({
      kind: 'warning',
      text: `${counted(kept, 'test')} of the baseline, which this run did not select, still have figures from when ${changed.setting} was ${changed.before}.`,
    });
  }
  if (baseline.contracts.length + baseline.tests.length === 0) {
    throw measureError(
      'There is nothing to put in a baseline: no deployable contract and no test.',
      'Add [[target.starknet-contract]] to the manifest, or a test.',
    );
  }
  return { baseline, measured };
}
