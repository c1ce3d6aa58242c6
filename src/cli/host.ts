import type { Env } from '../core/options.ts';
import type { Platform } from '../toolchain/install/releases.ts';

export interface Stream {
  readonly write: (data: string | Buffer, written?: () => void) => unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

/** All that a run knows of the process it is in. */
export interface Host {
  readonly argv: readonly string[];
  readonly env: Env;
  readonly cwd: string;
  readonly stdout: Stream;
  readonly stderr: Stream;
  /** The abort reason is a signal's name, or the error of a stream. */
  readonly signal: AbortSignal;
  readonly platform: () => Platform;
}

export function screenOf(stream: Stream, { NO_COLOR, FORCE_COLOR, TERM, COLUMNS }: Env) {
  const live = stream.isTTY === true && TERM !== 'dumb';
  const width = stream.isTTY ? stream.columns : Number(COLUMNS);
  return {
    width: width || 80,
    overflows: !width,
    colour: !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : live),
    wraps: live,
  };
}

/** Waits until the data is out, so that a closed pipe or a full disk decides the exit code. */
export async function print({ stdout, signal }: Host, data: string | Buffer): Promise<void> {
  await new Promise<void>((written) => {
    signal.addEventListener('abort', () => written(), { once: true });
    stdout.write(data, () => setImmediate(written));
  });
  signal.throwIfAborted();
}
