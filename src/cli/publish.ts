import { EXIT } from '../core/errors.ts';
import type { OutputOptions } from '../core/options.ts';
import { type Report, reportSchema } from '../core/report.ts';
import { warningsOf } from '../core/sweep/findings.ts';
import { renderReport } from '../render/sweep/formats.ts';
import type { Printer } from './printer.ts';
import { saveReport } from './save.ts';

type Output = Pick<OutputOptions, 'format' | 'chart'> & { readonly out: string | undefined };

/** Saves a report and prints it, and gives the exit code that it stands for. */
export async function publish(
  found: Report,
  { format, out, chart }: Output,
  { print, emit }: Printer,
): Promise<number> {
  // Parsing gives the fields the order that they have when the report is read back.
  const report = reportSchema.parse(found);
  // Saved first, so that a closed pipe loses nothing.
  const saved = out === undefined ? [] : await saveReport(report, { out, chart });
  await print((screen) => renderReport(report, format, screen));
  for (const text of warningsOf(report)) emit({ kind: 'warning', text });
  if (out !== undefined) emit({ kind: 'progress', text: `Saved ${saved.join(', ')} in ${out}` });
  return report.shard ||
    report.functions?.breaches.length === 0 ||
    report.results.some(({ status }) => status === 'ok')
    ? EXIT.done
    : EXIT.failed;
}
