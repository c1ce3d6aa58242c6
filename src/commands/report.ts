import { resolve } from 'node:path';
import { usageError } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { mergeShards, type NamedReport } from '../core/sweep/shards.ts';
import { readReport } from '../store/reports.ts';

/** `scarb-tune report`: reads a saved report, or merges the reports of shards. */
export async function report(cwd: string, files: readonly string[]): Promise<Report> {
  const reports: NamedReport[] = [];
  for (const file of files) reports.push({ file, report: await readReport(resolve(cwd, file)) });
  const [first, ...rest] = reports;
  if (!first)
    throw usageError(
      'No report was named.',
      'Pass one report.json, or the report.json of every shard.',
    );
  return first.report.shard || rest.length > 0 ? mergeShards([first, ...rest]) : first.report;
}
