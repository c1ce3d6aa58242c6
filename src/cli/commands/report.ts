import { resolve } from 'node:path';
import type { CommandLine } from '../../config/flags.ts';
import { outputOf } from '../../config/options.ts';
import { fromFlags } from '../../config/settings.ts';
import { usageError } from '../../core/errors.ts';
import { mergeShards, type NamedReport } from '../../core/sweep/shards.ts';
import { openOutput, readReport } from '../../store/reports.ts';
import type { Host } from '../host.ts';
import { openMessenger } from '../messenger.ts';
import { publish } from '../publish.ts';

export async function run(line: CommandLine, host: Host): Promise<number> {
  const flags = fromFlags(line, host.cwd);
  const reports: NamedReport[] = [];
  for (const file of line.operands)
    reports.push({ file, report: await readReport(resolve(host.cwd, file)) });
  const [first, ...rest] = reports;
  if (!first)
    throw usageError('No report was named.', 'Pass a report.json, or that of every shard.');

  const report =
    first.report.shard || rest.length > 0 ? mergeShards([first, ...rest]) : first.report;
  const output = { ...outputOf(flags), out: flags.out };
  if (output.out !== undefined) await openOutput(output.out);
  return publish(report, output, host, openMessenger(host, output.verbosity));
}
