import { saveReport } from '../api/save.ts';
import { EXIT } from '../core/errors.ts';
import type { Format, OutputOptions } from '../core/options.ts';
import { type Report, reportSchema } from '../core/report.ts';
import { unfinishedRowsError, warningsOf } from '../core/sweep/findings.ts';
import { renderReport } from '../render/sweep/formats.ts';
import { openOutput } from '../store/reports.ts';
import type { Printer } from './printer.ts';

export function exitCodeOf({ results, shard, functions, breaches = [] }: Report): number {
  if (unfinishedRowsError(results)) return EXIT.unmeasured;
  if (shard) return EXIT.done;
  const fits = functions?.breaches.length === 0 || results.some(({ status }) => status === 'ok');
  return fits && breaches.length === 0 ? EXIT.done : EXIT.failed;
}

/** Prints a report, and gives the exit code that it stands for. */
export async function printReport(
  report: Report,
  format: Format,
  { print, emit }: Printer,
): Promise<number> {
  await print((screen) => renderReport(report, format, screen));
  for (const text of warningsOf(report)) emit({ kind: 'warning', text });
  return exitCodeOf(report);
}

type Output = Pick<OutputOptions, 'format' | 'chart'> & { readonly out: string | undefined };

/** For `scarb-tune report`, which saves files only if `--out` is given. */
export async function saveAndPrintReport(
  merged: Report,
  { format, out, chart }: Output,
  printer: Printer,
): Promise<number> {
  // Parsing gives the fields the order that they have in a sweep's own report.
  const report = reportSchema.parse(merged);
  if (out === undefined) return printReport(report, format, printer);
  await openOutput(out);
  // Saved first, so that a closed pipe loses nothing.
  const saved = await saveReport(report, { out, chart });
  const code = await printReport(report, format, printer);
  printer.emit({ kind: 'progress', text: `Saved ${saved.join(', ')} in ${out}` });
  return code;
}
