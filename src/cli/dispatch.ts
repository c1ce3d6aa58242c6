import { openSession, readRequest } from '../commands/open-session.ts';
import type { CommandLine } from '../config/flags.ts';
import { outputOf } from '../config/options.ts';
import { fromFlags } from '../config/settings.ts';
import { asTuneError, EXIT } from '../core/errors.ts';
import type { Format, Options } from '../core/options.ts';
import { text } from '../render/layout/document.ts';
import { reportToGitHub } from './actions.ts';
import type { Host } from './host.ts';
import { withPrinter } from './printer.ts';

/** Is told the output format as soon as that is known, since it decides how an error is printed. */
type OnFormat = (format: Format) => void;

/** Loaded on demand, which keeps the start quick. */
async function commandFor({ command }: CommandLine, { mode, dryRun, update, limitsOnly }: Options) {
  const outputs = await import('./outputs.ts');
  if (command === 'gas-report') return outputs.runGasReport;
  if (limitsOnly) return outputs.runLimits;
  if (command === 'check') return update ? outputs.runUpdate : outputs.runCheck;
  if (dryRun) return outputs.runDryRun;
  if (mode === 'split') return outputs.runSplit;
  return mode === 'explain' ? outputs.runExplain : outputs.runSweep;
}

async function onProject(line: CommandLine, host: Host, onFormat: OnFormat): Promise<number> {
  const request = await readRequest(line, host);
  const { options } = request;
  onFormat(options.format);
  const command = await commandFor(line, options);
  return withPrinter(host, options.verbosity, async (printer) => {
    const context = { ...host, emit: printer.emit };
    return command(await openSession(request, context, !options.dryRun), printer);
  });
}

/** On GitHub, a gate that could not run says so where its verdict would have been. */
async function reportErrorToGitHub(error: unknown, host: Host): Promise<never> {
  const { message, fix } = asTuneError(error);
  const title = { kind: 'title', text: 'The gate could not run' } as const;
  const document = () => [[title, text(message), text(fix)]];
  if (!host.signal.aborted)
    await reportToGitHub(host, { failures: [`${message} ${fix}`], document, remarks: [] });
  throw error;
}

/** Gives the exit code. */
export async function dispatch(line: CommandLine, host: Host, onFormat: OnFormat): Promise<number> {
  if (line.command === 'sweep' || line.command === 'gas-report')
    return onProject(line, host, onFormat);
  if (line.command === 'check')
    return onProject(line, host, onFormat).catch((error: unknown) =>
      reportErrorToGitHub(error, host),
    );

  const flags = fromFlags(line, host.cwd);
  const output = { ...outputOf(flags), out: flags.out };
  return withPrinter(host, output.verbosity, async (printer) => {
    if (line.command === 'setup') {
      const { setup } = await import('../commands/setup.ts');
      const listing = await setup({ ...host, emit: printer.emit }, line.operands, flags);
      await printer.print(() => listing);
      return EXIT.done;
    }
    const report = await (await import('../commands/report.ts')).report(host.cwd, line.operands);
    return (await import('./print-report.ts')).saveAndPrintReport(report, output, printer);
  });
}
