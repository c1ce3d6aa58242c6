import type { TooLarge } from '../core/explain/too-large.ts';
import { type Report, rowOf } from '../core/report.ts';
import { grouped } from '../core/text.ts';
import { type Block, text } from './document.ts';
import { functionTable } from './explain.ts';
import { functionsCommand, percentOf } from './function-cells.ts';

/** What to do when no strategy fits. */
export function tooLargeBlocks(tooLarge: TooLarge, report: Report): Block[] {
  const { contract, strategy, casmFelts, functions, repeatedAlwaysFelts: repeated } = tooLarge;
  const cause = `#[inline(always)] is the cause, and no strategy overrides it: extra copies of such functions take ${grouped(repeated)} felts (${percentOf(repeated, casmFelts)}).`;
  const isTuned = rowOf(report, strategy)?.contracts.some(({ path }) => path === contract);
  const args = [...(isTuned ? [] : ['--contracts', contract]), ...report.arguments];
  return [
    text(
      `The largest functions of ${contract}, which has ${grouped(casmFelts)} CASM felts at ${strategy}:`,
    ),
    functionTable(functions, casmFelts),
    ...(tooLarge.alwaysIsCause ? [text(cause, 'bad')] : []),
    text('Attributes on single functions can save more than a threshold. To search for them:'),
    functionsCommand(args),
  ];
}
