import type { Context } from '../commands/session.ts';
import type { CommandLine } from '../config/flags.ts';
import { DEFAULT_TIMEOUT_SECONDS, outputOf, resolveOptions } from '../config/options.ts';
import { fromFlags } from '../config/settings.ts';
import type { Options, OutputOptions } from '../core/options.ts';
import { text } from '../render/document.ts';
import { toTerminal } from '../render/terminal.ts';
import { openProject } from '../toolchain/scarb/project.ts';
import { reportToGitHub } from './actions.ts';
import { asTuneError } from './failure.ts';
import { type Host, print, screenOf } from './host.ts';
import { openMessenger } from './messenger.ts';
import { trackProgress } from './progress.ts';

/** Runs a command with the progress display of its verbosity. */
async function withContext(
  host: Host,
  verbosity: OutputOptions['verbosity'],
  command: (context: Context) => Promise<number>,
): Promise<number> {
  const { stdout, stderr, env } = host;
  const progress = trackProgress(openMessenger(host, verbosity), verbosity === 'verbose');
  try {
    return await command({
      ...host,
      emit: progress.emit,
      print(render) {
        progress.stop();
        return print(host, render(screenOf(stdout, env)));
      },
      printAside: (document) => stderr.write(toTerminal(document, screenOf(stderr, env))),
      reportToGitHub: (summary) => reportToGitHub(host, summary),
    });
  } finally {
    progress.stop();
  }
}

/** Each is loaded on demand, which keeps the start quick. */
async function commandFor({ command }: CommandLine, { mode, dryRun }: Options) {
  if (command === 'check') return (await import('../commands/check.ts')).check;
  if (dryRun) return (await import('../commands/dry-run.ts')).dryRun;
  if (mode === 'explain') return (await import('../commands/explain.ts')).explain;
  if (mode === 'functions') return (await import('../commands/functions.ts')).functions;
  return (await import('../commands/sweep.ts')).sweep;
}

async function onProject(line: CommandLine, host: Host): Promise<number> {
  const flags = fromFlags(line, host.cwd);
  const controls = { signal: host.signal, timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };
  const manifestPath = flags['manifest-path'] ?? (host.env.SCARB_MANIFEST_PATH || undefined);
  const project = await openProject(host.cwd, manifestPath, host.env, controls);
  const options = resolveOptions(line, flags, host.env, project);
  const command = await commandFor(line, options);
  return withContext(host, options.verbosity, (context) => {
    if (options.profile === 'dev') {
      const text = 'Measuring the dev profile. To measure what you deploy, pass --release.';
      context.emit({ kind: 'note', text });
    }
    return command({ ...context, project, options });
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
export async function dispatch(line: CommandLine, host: Host): Promise<number> {
  if (line.command === 'sweep') return onProject(line, host);
  if (line.command === 'check')
    return onProject(line, host).catch((error: unknown) => reportErrorToGitHub(error, host));

  const flags = fromFlags(line, host.cwd);
  const command =
    line.command === 'report'
      ? (await import('../commands/report.ts')).report
      : (await import('../commands/setup.ts')).setup;
  return withContext(host, outputOf(flags).verbosity, (context) =>
    command(context, line.operands, flags),
  );
}
