import { execa } from 'execa';
import { usageError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { onExit } from '../files/on-exit.ts';
import { MIB } from '../files/read.ts';
import { watchPeak } from './memory.ts';
import { redactUrls } from './redact.ts';

export const OUTPUT_LIMIT_MIB = 64;
const GRACE_MS = 1000;

interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Env;
  readonly input?: string | undefined;
}

export interface Controls {
  readonly signal: AbortSignal;
  readonly timeoutSeconds: number;
  /** Asks for the most memory, in bytes, that the process group held at once. */
  readonly onPeak?: (bytes: number) => void;
}

type Ending =
  | { kind: 'exited'; code: number }
  | { kind: 'killed'; signal: string }
  | { kind: 'timed-out'; seconds: number }
  | { kind: 'flooded' };

export type Finished = Ending & {
  /** `stdout` and `output` can be shown and saved: their URLs have only a scheme and a host. */
  readonly stdout: string;
  /** Both streams, in the order they came. */
  readonly output: string;
  /** stdout as it was printed. It can hold secrets, so it is only for parsing data such as metadata. */
  readonly data: string;
};

export const exitedWith = (finished: Finished, code: number): boolean =>
  finished.kind === 'exited' && finished.code === code;

function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(-pid, signal);
  } catch {
    // The group has ended already.
  }
}

/**
 * Runs a command in a process group of its own, and leaves none of that group alive. execa's own
 * time limit would signal the child alone, and then wait on pipes that a grandchild still holds.
 */
export async function run(
  { file, args, cwd, env, input }: Command,
  controls: Controls,
): Promise<Finished> {
  controls.signal.throwIfAborted();
  // If this process is killed, nothing else would end a group of its own. So the watcher has to be there first.
  const watcher = onExit('[ -z "$line" ] || kill -s KILL -- "-$line"');
  const child = execa(file, args, {
    cwd,
    env,
    extendEnv: false,
    detached: true,
    reject: false,
    buffer: false,
    stdin: input === undefined ? 'ignore' : Buffer.from(input),
  });
  if (child.pid !== undefined) watcher.tell(String(child.pid));
  const timers: NodeJS.Timeout[] = [];
  const stop = (): void => {
    signalGroup(child.pid, 'SIGTERM');
    timers.push(setTimeout(signalGroup, GRACE_MS, child.pid, 'SIGKILL'));
  };
  let cutShort: Ending | undefined;
  const cut = (ending: Ending): void => {
    if (!cutShort) stop();
    cutShort ??= ending;
  };

  const chunks: { bytes: Buffer; isStdout: boolean }[] = [];
  let size = 0;
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (bytes: Buffer) => {
      size += bytes.length;
      if (size > OUTPUT_LIMIT_MIB * MIB) cut({ kind: 'flooded' });
      else chunks.push({ bytes, isStdout: stream === child.stdout });
    });
  }
  child.once('exit', () => {
    signalGroup(child.pid, 'SIGKILL');
    // A helper that left the group may hold the pipes open for ever.
    timers.push(setTimeout(() => [child.stdout.destroy(), child.stderr.destroy()], GRACE_MS));
  });

  const seconds = controls.timeoutSeconds;
  timers.push(setTimeout(() => cut({ kind: 'timed-out', seconds }), seconds * 1000));
  controls.signal.addEventListener('abort', stop);
  const peak = controls.onPeak && child.pid !== undefined ? watchPeak(child.pid) : undefined;
  const result = await child;
  watcher.forget();
  controls.signal.removeEventListener('abort', stop);
  timers.forEach(clearTimeout);
  if (peak) controls.onPeak?.(peak());
  controls.signal.throwIfAborted();

  if (child.pid === undefined) {
    throw usageError(
      `Cannot start ${file}: ${result.code ?? 'unknown error'}.`,
      'Check that it is installed and may be run.',
    );
  }
  const text = (parts: typeof chunks): string =>
    Buffer.concat(parts.map(({ bytes }) => bytes)).toString();
  const ending: Ending =
    cutShort ??
    (child.signalCode
      ? { kind: 'killed', signal: child.signalCode }
      : { kind: 'exited', code: child.exitCode ?? 1 });
  const data = text(chunks.filter((chunk) => chunk.isStdout));
  return { ...ending, stdout: redactUrls(data), output: redactUrls(text(chunks)), data };
}
