import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { EXIT } from '../core/errors.ts';
import type { OutputOptions } from '../core/options.ts';
import { OUTPUT_FILES, type Report, reportSchema } from '../core/report.ts';
import { warningsOf } from '../core/sweep/findings.ts';
import { writeWhole } from '../files/write.ts';
import { renderReport, reportMarkdown } from '../render/formats.ts';
import { toJson } from '../render/json.ts';
import type { Printer } from './printer.ts';

type Output = Pick<OutputOptions, 'format' | 'chart'> & { readonly out: string | undefined };

async function save(report: Report, out: string, chart: boolean): Promise<string[]> {
  const files = new Map<string, () => string | Buffer | Promise<Buffer>>([
    [OUTPUT_FILES.json, () => toJson(report)],
    [OUTPUT_FILES.markdown, () => reportMarkdown(report)],
  ]);
  if (chart)
    files.set(OUTPUT_FILES.chart, async () =>
      (await import('../render/chart/chart.ts')).drawChart(report),
    );
  // An older chart would pass for this report's.
  else rmSync(join(out, OUTPUT_FILES.chart), { force: true });
  for (const [name, render] of files) await writeWhole(join(out, name), await render());
  return [...files.keys()];
}

/** Saves a report and prints it, and gives the exit code that it stands for. */
export async function publish(
  found: Report,
  { format, out, chart }: Output,
  { print, emit }: Printer,
): Promise<number> {
  // Its fields get the order that they have when the report is read back.
  const report = reportSchema.parse(found);
  // Saved first, so that a closed pipe loses nothing.
  const saved = out === undefined ? [] : await save(report, out, chart);
  await print((screen) => renderReport(report, format, screen));
  for (const text of warningsOf(report)) emit({ kind: 'warning', text });
  if (out !== undefined) emit({ kind: 'progress', text: `Saved ${saved.join(', ')} in ${out}` });
  return report.shard ||
    report.functions?.breaches.length === 0 ||
    report.results.some(({ status }) => status === 'ok')
    ? EXIT.done
    : EXIT.failed;
}
