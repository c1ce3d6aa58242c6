import { join } from 'node:path';
import { EXIT } from '../core/errors.ts';
import type { Options } from '../core/options.ts';
import { OUTPUT_FILES, type Report, reportSchema } from '../core/report.ts';
import { warningsOf } from '../core/sweep/findings.ts';
import { writeWhole } from '../files/write.ts';
import { renderReport, reportMarkdown } from '../render/formats.ts';
import { toJson } from '../render/json.ts';
import { type Host, print, screenOf } from './host.ts';
import type { Messenger } from './messenger.ts';

type Output = Pick<Options, 'format' | 'chart'> & { readonly out: string | undefined };

async function save(report: Report, out: string, chart: boolean): Promise<string[]> {
  const files = new Map<string, () => string | Buffer | Promise<Buffer>>([
    [OUTPUT_FILES.json, () => toJson(report)],
    [OUTPUT_FILES.markdown, () => reportMarkdown(report)],
  ]);
  if (chart)
    files.set(OUTPUT_FILES.chart, async () =>
      (await import('../render/chart/chart.ts')).drawChart(report),
    );
  for (const [name, render] of files) await writeWhole(join(out, name), await render());
  return [...files.keys()];
}

/** Saves a report and prints it, and gives the exit code that it stands for. */
export async function publish(
  found: Report,
  { format, out, chart }: Output,
  host: Host,
  messenger: Messenger,
): Promise<number> {
  // Its fields get the order that they have when the report is read back.
  const report = reportSchema.parse(found);
  // Saved first, so that a closed pipe loses nothing.
  const saved = out === undefined ? [] : await save(report, out, chart);
  await print(host, renderReport(report, format, screenOf(host.stdout, host.env)));
  for (const warning of warningsOf(report)) messenger.say('warning', warning);
  if (out !== undefined) messenger.say('progress', `Saved ${saved.join(', ')} in ${out}`);
  return report.shard ||
    report.functions?.breaches.length === 0 ||
    report.results.some(({ status }) => status === 'ok')
    ? EXIT.done
    : EXIT.failed;
}
