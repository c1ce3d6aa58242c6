import type { Emit } from '../core/events.ts';
import type { OutputOptions } from '../core/options.ts';
import type { ActionsSummary } from '../render/gate/github.ts';
import type { Document } from '../render/layout/document.ts';
import type { Screen } from '../render/layout/screen.ts';
import { toTerminal } from '../render/layout/terminal.ts';
import { reportToGitHub } from './actions.ts';
import { type Host, print, screenOf } from './host.ts';
import { openMessenger } from './messenger.ts';
import { trackProgress } from './progress.ts';

/** The command line's ways to speak to the user. */
export interface Printer {
  /** Progress, notes and warnings. */
  readonly emit: Emit;
  /** The result, on stdout. */
  readonly print: (render: (screen: Screen) => string | Buffer) => Promise<void>;
  /** Something for people to read, where stdout is for a program. */
  readonly printAside: (document: Document) => void;
  readonly reportToGitHub: (summary: ActionsSummary) => Promise<void>;
}

/** Gives `use` a printer with the progress display of this verbosity. */
export async function withPrinter<T>(
  host: Host,
  verbosity: OutputOptions['verbosity'],
  use: (printer: Printer) => Promise<T>,
): Promise<T> {
  const { stdout, stderr, env } = host;
  const progress = trackProgress(openMessenger(host, verbosity), verbosity === 'verbose');
  try {
    return await use({
      emit: progress.emit,
      print(render) {
        progress.clear();
        return print(host, render(screenOf(stdout, env)));
      },
      printAside(document) {
        progress.clear();
        stderr.write(toTerminal(document, screenOf(stderr, env)));
      },
      reportToGitHub: (summary) => reportToGitHub(host, summary),
    });
  } finally {
    progress.stop();
  }
}
