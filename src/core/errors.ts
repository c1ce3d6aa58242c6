export const EXIT = { done: 0, failed: 1, usage: 2, unmeasured: 3, bug: 70 } as const;

/** A fault that ends the run: its cause, what to do next, and any words of a tool to quote. */
export class TuneError extends Error {
  constructor(
    readonly exitCode: number,
    cause: string,
    readonly fix: string,
    readonly quote = '',
  ) {
    super(cause);
  }
}

export const usageError = (cause: string, fix: string, quote?: string): TuneError =>
  new TuneError(EXIT.usage, cause, fix, quote);

export const measureError = (cause: string, fix: string, quote?: string): TuneError =>
  new TuneError(EXIT.unmeasured, cause, fix, quote);

/** A job was killed, timed out or lacked a resource. That says nothing about the project, so no flag accepts it. */
export class MachineError extends TuneError {}

export const machineError = (cause: string, fix: string, quote?: string): TuneError =>
  new MachineError(EXIT.unmeasured, cause, fix, quote);

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** The `ENOENT` and the like of a failed system call. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string'
    ? error.code
    : undefined;
