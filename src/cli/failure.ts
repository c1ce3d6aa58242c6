import { constants } from 'node:os';
import { asTuneError, ERROR_CODES } from '../core/errors.ts';
import { escapeControls } from '../render/layout/escape-controls.ts';
import { toJson } from '../render/layout/json.ts';
import { paint, wrap } from '../render/layout/screen.ts';
import { type Host, screenOf } from './host.ts';

/** Says why the run ended, and gives its exit code. With `asJson`, stdout says so too. */
export function reportFailure(thrown: unknown, host: Host, asJson: boolean): number {
  const { stdout, stderr, env, signal } = host;
  const reason: unknown = signal.aborted ? signal.reason : thrown;
  if (typeof reason === 'string' && reason in constants.signals) {
    if (reason !== 'SIGPIPE') stderr.write(`Stopped by ${reason}.\n`);
    return 128 + constants.signals[reason as NodeJS.Signals];
  }
  const { code, message, quote, fix } = asTuneError(reason);
  if (asJson) stdout.write(toJson({ error: { code, message, fix } }));
  const screen = screenOf(stderr, env);
  const lines = [
    ...message
      .split('\n')
      .map((line) => wrap(`${paint('error:', 'bad', screen)} ${escapeControls(line)}`, screen, 2)),
    ...(quote
      ? quote
          .trimEnd()
          .split(/\r?\n/)
          .map((line) => `  | ${escapeControls(line)}`)
      : []),
    wrap(`${paint('fix:', 'bold', screen)} ${escapeControls(fix)}`, screen, 2),
  ];
  stderr.write(`${lines.join('\n')}\n`);
  return ERROR_CODES[code];
}
