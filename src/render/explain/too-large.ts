import type { TooLarge } from '../../core/explain/too-large.ts';
import { sweepArguments, type Report, rowOf } from '../../core/report.ts';
import { grouped } from '../../core/text.ts';
import { type Block, text } from '../layout/document.ts';
import { functionTable } from './explain-class.ts';
import { feltsText, functionsCommand, percentOf } from './function-cells.ts';

/** What to do when no strategy fits. */
export function tooLargeBlocks(tooLarge: TooLarge, report: Report): Block[] {
  const {
    contract,
    strategy,
    casmFelts,
    unit,
    functions,
    repeatedAlwaysFelts: repeated,
  } = tooLarge;
  const felts = unit === 'sierra' ? (tooLarge.sierraFelts ?? 0) : casmFelts;
  const cause = `#[inline(always)] is the cause, and no strategy overrides it: extra copies of such functions take ${grouped(repeated)} felts (${percentOf(repeated, casmFelts)}).`;
  const isTuned = rowOf(report, strategy)?.contracts.some(({ path }) => path === contract);
  const args = [...(isTuned ? [] : ['--contracts', contract]), ...sweepArguments(report)];
  return [
    text(
      `The largest functions of ${contract}, which has ${feltsText(felts, unit)} at ${strategy}:`,
    ),
    functionTable(functions, felts, unit),
    ...(tooLarge.alwaysIsCause ? [text(cause, 'bad')] : []),
    text('Attributes on single functions can save more than a threshold. To search for them:'),
    functionsCommand(args),
  ];
}
