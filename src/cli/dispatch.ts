import { DEV_PROFILE_NOTE, readRequest } from '../commands/read-request.ts';
import type { CommandLine } from '../config/flags.ts';
import { outputOf } from '../config/options.ts';
import { fromFlags } from '../config/settings.ts';
import { asTuneError, EXIT } from '../core/errors.ts';
import type { Format, Options } from '../core/options.ts';
import { writeWhole } from '../files/write.ts';
import { text } from '../render/layout/document.ts';
import { openOutput } from '../store/reports.ts';
import { reportToGitHub } from './actions.ts';
import type { Host } from './host.ts';
import { withPrinter } from './printer.ts';

/** Is told the output format as soon as that is known, since it decides how an error is printed. */
type OnFormat = (format: Format) => void;

/** Loaded on demand, which keeps the start quick. */
async function commandFor({ command }: CommandLine, { mode, dryRun, update, limitsOnly }: Options) {
  const outputs = await import('./outputs.ts');
  if (limitsOnly) return outputs.runLimits;
  if (command === 'check') return update ? outputs.runUpdate : outputs.runCheck;
  if (dryRun) return outputs.runDryRun;
  if (mode === 'split') return outputs.runSplit;
  if (mode === 'explain') return outputs.runExplain;
  return mode === 'functions' ? outputs.runFunctions : outputs.runSweep;
}

async function onProject(line: CommandLine, host: Host, onFormat: OnFormat): Promise<number> {
  const { project, options } = await readRequest(line, host);
  onFormat(options.format);
  const command = await commandFor(line, options);
  if (!options.dryRun) await openOutput(options.out);
  return withPrinter(host, options.verbosity, (printer) => {
    const { emit } = printer;
    if (options.profile === 'dev') emit({ kind: 'note', text: DEV_PROFILE_NOTE });
    return command({ ...host, emit, project, options, saveLog: writeWhole }, printer);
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
  if (line.command === 'sweep') return onProject(line, host, onFormat);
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
    if (output.out !== undefined) await openOutput(output.out);
    return (await import('./publish.ts')).publish(report, output, printer);
  });
}
