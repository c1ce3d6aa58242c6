export const EXIT = { done: 0, failed: 1, usage: 2, unmeasured: 3, bug: 70 } as const;

/** The `code` of each kind of error, with its exit code. Scripts branch on these, so none may be renamed. */
export const ERROR_CODES = {
  'over-limit': EXIT.failed,
  usage: EXIT.usage,
  'no-project': EXIT.usage,
  'unknown-name': EXIT.usage,
  'tool-missing': EXIT.usage,
  'no-base': EXIT.usage,
  'not-applied': EXIT.usage,
  'build-failed': EXIT.unmeasured,
  'tests-failed': EXIT.unmeasured,
  'no-tests': EXIT.unmeasured,
  machine: EXIT.unmeasured,
  'not-measured': EXIT.unmeasured,
  bug: EXIT.bug,
} as const;
export type ErrorCode = keyof typeof ERROR_CODES;

/** A fault that ends the run: its cause, what to do next, and any words of a tool to quote. */
export class TuneError extends Error {
  override readonly name = 'TuneError';

  constructor(
    readonly code: ErrorCode,
    cause: string,
    readonly fix: string,
    readonly quote = '',
  ) {
    super(cause);
  }
}

/** For a wrong flag, setting or file that has no code of its own. */
export const usageError = (cause: string, fix: string, quote?: string): TuneError =>
  new TuneError('usage', cause, fix, quote);

/** For a project that cannot be measured, where the reason has no code of its own. */
export const measureError = (cause: string, fix: string, quote?: string): TuneError =>
  new TuneError('not-measured', cause, fix, quote);

/** A job was killed, timed out or lacked a resource. That says nothing about the project, so no flag accepts it. */
export const machineError = (cause: string, fix: string, quote?: string): TuneError =>
  new TuneError('machine', cause, fix, quote);

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** The `ENOENT` and the like of a failed system call. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string'
    ? error.code
    : undefined;

/** Gives any thrown value a code and a fix. A fault of the machine is no bug of ours. */
export function asTuneError(error: unknown): TuneError {
  if (error instanceof TuneError) return error;
  const code = codeOf(error) ?? '';
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)) {
    return machineError(
      `The disk is full: ${messageOf(error)}.`,
      'Free some space, point TMPDIR or --out at a larger disk, or lower --jobs.',
    );
  }
  if (['EMFILE', 'ENFILE', 'ENOMEM', 'EAGAIN'].includes(code)) {
    return machineError(`The machine is out of resources: ${messageOf(error)}.`, 'Lower --jobs.');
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
    'bug',
    `This is a bug in scarb-tune: ${messageOf(error)}`,
    'Please report it, with the lines above.',
    error instanceof Error ? error.stack : '',
  );
}
