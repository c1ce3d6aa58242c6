import { constants } from 'node:os';
import { codeOf, EXIT, measureError, messageOf, TuneError, usageError } from '../core/errors.ts';
import { escapeControls } from '../render/escape-controls.ts';
import { paint, wrap } from '../render/screen.ts';
import { type Host, screenOf } from './host.ts';

/** A fault of the machine is no bug of ours, and has a fix. */
export function asTuneError(error: unknown): TuneError {
  if (error instanceof TuneError) return error;
  const code = codeOf(error) ?? '';
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)) {
    return measureError(
      `The disk is full: ${messageOf(error)}.`,
      'Free some space, point TMPDIR or --out at a larger disk, or lower --jobs.',
    );
  }
  if (['EMFILE', 'ENFILE', 'ENOMEM', 'EAGAIN'].includes(code)) {
    return measureError(`The machine is out of resources: ${messageOf(error)}.`, 'Lower --jobs.');
  }
  if (
    ['EACCES', 'EPERM', 'EROFS', 'EISDIR', 'ENOTDIR', 'EEXIST', 'ELOOP', 'ENAMETOOLONG'].includes(
      code,
    )
  ) {
    return usageError(
      `Cannot use a file: ${messageOf(error)}.`,
      'Check that path and its permissions.',
    );
  }
  return new TuneError(
    EXIT.bug,
    `This is a bug in scarb-tune: ${messageOf(error)}`,
    'Please report it, with the lines above.',
    error instanceof Error ? error.stack : '',
  );
}

/** Says why the run ended, and gives its exit code. */
export function reportFailure(thrown: unknown, { stderr, env, signal }: Host): number {
  const reason: unknown = signal.aborted ? signal.reason : thrown;
  if (typeof reason === 'string' && reason in constants.signals) {
    if (reason !== 'SIGPIPE') stderr.write(`Stopped by ${reason}.\n`);
    return 128 + constants.signals[reason as NodeJS.Signals];
  }
  const { message, quote, fix, exitCode } = asTuneError(reason);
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
  return exitCode;
}
