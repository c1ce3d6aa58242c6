import { resolve } from 'node:path';
import { outputOf } from '../config/options.ts';
import type { Settings } from '../config/values.ts';
import { usageError } from '../core/errors.ts';
import { mergeShards, type NamedReport } from '../core/sweep/shards.ts';
import { openOutput, readReport } from '../store/reports.ts';
import { publish } from './publish.ts';
import type { Context } from './session.ts';

/** `scarb-tune report`: renders a saved report again, or merges shards. */
export async function report(
  context: Context,
  files: readonly string[],
  flags: Settings,
): Promise<number> {
  const reports: NamedReport[] = [];
  for (const file of files)
    reports.push({ file, report: await readReport(resolve(context.cwd, file)) });
  const [first, ...rest] = reports;
  if (!first)
    throw usageError(
      'No report was named.',
      'Pass one report.json, or the report.json of every shard.',
    );

  const whole =
    first.report.shard || rest.length > 0 ? mergeShards([first, ...rest]) : first.report;
  const output = { ...outputOf(flags), out: flags.out };
  if (output.out !== undefined) await openOutput(output.out);
  return publish(whole, output, context);
}
