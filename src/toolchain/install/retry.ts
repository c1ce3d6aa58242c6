import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../../core/errors.ts';

/** Between attempts, where the server does not say how long to wait. */
const WAITS_SECONDS = [0.2, 1, 4, 10];
const LONGEST_WAIT_SECONDS = 120;

/** A host that is unknown or refuses is not among them: offline, a run should say so at once. */
const DROPPED = [
  'ECONNRESET',
  'EPIPE',
  'UND_ERR_SOCKET',
  'UND_ERR_PRX_CONN',
  'UND_ERR_BODY_TIMEOUT',
  'UND_ERR_RES_CONTENT_LENGTH_MISMATCH',
];

export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly retryAfter: string | null = null,
    from = '',
  ) {
    super(`HTTP ${status}${from}`);
  }
}

/** fetch wraps what happened in errors that say only "fetch failed" or "terminated". */
function causeOf(error: unknown): unknown {
  const proxy = /^Proxy response \((\d+)\)/.exec(messageOf(error))?.[1];
  if (proxy) return new HttpError(Number(proxy), null, ' from the proxy');
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  return error instanceof Error && error.cause && !codeOf(error) ? causeOf(error.cause) : error;
}

const isTemporary = (error: unknown): boolean =>
  error instanceof HttpError
    ? error.status === 429 || error.status >= 500
    : DROPPED.includes(codeOf(error) ?? '');

/** `Retry-After` holds seconds or a date. */
function secondsAskedFor(error: unknown): number | undefined {
  const text = error instanceof HttpError ? error.retryAfter : null;
  if (!text) return undefined;
  const seconds = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, Math.ceil(seconds));
}

/** Tries again after a 429, a 5xx or a dropped connection. Throws the cause of the last failure. */
export async function retrying<T>(
  attempt: () => Promise<T>,
  signal: AbortSignal,
  onRetry: (cause: string, seconds: number) => void,
): Promise<T> {
  for (let failures = 0; ; failures += 1) {
    try {
      return await attempt();
    } catch (thrown) {
      signal.throwIfAborted();
      const error = causeOf(thrown);
      const usual = WAITS_SECONDS[failures];
      if (usual === undefined || !isTemporary(error)) throw error;
      const seconds = secondsAskedFor(error) ?? usual;
      if (seconds > LONGEST_WAIT_SECONDS) {
        throw new Error(`${messageOf(error)}, and the server asks to wait ${seconds} s`, {
          cause: thrown,
        });
      }
      onRetry(messageOf(error), seconds);
      await sleep(seconds * 1000, undefined, { signal });
    }
  }
}
