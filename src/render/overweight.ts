import type { Overweight } from '../core/explain/overweight.ts';
import { type Report, rowOf } from '../core/report.ts';
import { grouped } from '../core/text.ts';
import { type Block, text } from './document.ts';
import { withCoreTable } from './explain.ts';
import { functionsCommand, shareOf } from './function-cells.ts';

/** What to do when no strategy fits. */
export function overweightBlocks(overweight: Overweight, report: Report): Block[] {
  const { contract, strategy, casmFelts, functions, repeatedAlwaysFelts: repeated } = overweight;
  const cause = `#[inline(always)] is the cause, and no strategy overrides it: second and later copies of such functions take ${grouped(repeated)} felts (${shareOf(repeated, casmFelts)}).`;
  const isTuned = rowOf(report, strategy)?.contracts.some(({ path }) => path === contract);
  const args = [...(isTuned ? [] : ['--contracts', contract]), ...report.arguments];
  return [
    text(
      `The functions that weigh most in ${contract}, of ${grouped(casmFelts)} CASM felts at ${strategy}:`,
    ),
    withCoreTable(functions, casmFelts),
    ...(overweight.alwaysIsCause ? [text(cause, 'bad')] : []),
    text('Attributes on single functions reach further than a threshold. To search over them:'),
    functionsCommand(args),
  ];
}
