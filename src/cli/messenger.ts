import type { Options } from '../core/options.ts';
import { escapeControls } from '../render/layout/escape-controls.ts';
import { paint, wrap } from '../render/layout/screen.ts';
import { type Host, screenOf } from './host.ts';

/** stderr: lines that stay, and on a terminal one status line below them that is drawn over. */
export interface Messenger {
  readonly live: boolean;
  readonly say: (kind: 'note' | 'warning' | 'outcome' | 'progress', text: string) => void;
  /** An empty text takes the status line away. */
  readonly status: (text: string) => void;
}

export function openMessenger({ stderr, env }: Host, verbosity: Options['verbosity']): Messenger {
  const live = screenOf(stderr, env).wraps && verbosity !== 'quiet';
  let shown = '';
  const status = (text: string): void => {
    if (live && (shown || text))
      stderr.write(`\r\x1b[K${escapeControls(text).slice(0, screenOf(stderr, env).width - 1)}`);
    shown = text;
  };
  return {
    live,
    status,
    say(kind, text) {
      if (verbosity === 'quiet' && (kind === 'note' || kind === 'progress')) return;
      const screen = screenOf(stderr, env);
      const label =
        kind === 'note' || kind === 'warning'
          ? `${paint(`${kind}:`, kind === 'note' ? 'dim' : 'bad', screen)} `
          : '';
      const under = shown;
      status('');
      stderr.write(`${wrap(label + escapeControls(text), screen, 2)}\n`);
      status(under);
    },
  };
}
