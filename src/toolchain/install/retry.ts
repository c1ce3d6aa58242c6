import { setTimeout as sleep } from 'node:timers/promises';
import { type Dispatcher, errors, RetryAgent } from 'undici';
import { codeOf, messageOf } from '../../core/errors.ts';

/** Between attempts, where the server does not say how long to wait. */
const WAITS_SECONDS = [0.2, 1, 4, 10];
const LONGEST_WAIT_SECONDS = 120;
const TEMPORARY_STATUSES = [429, 500, 502, 503, 504];

/** A host that is unknown or refuses is not among them: offline, a run should say so at once. */
const DROPPED = [
  'ECONNRESET',
  'EPIPE',
  'UND_ERR_SOCKET',
  'UND_ERR_PRX_CONN',
  'UND_ERR_BODY_TIMEOUT',
  'UND_ERR_RES_CONTENT_LENGTH_MISMATCH',
];

/** `Retry-After` holds seconds or a date. */
function secondsAskedFor({ headers }: errors.RequestRetryError): number | undefined {
  const text = String((headers as Record<string, unknown>)['retry-after']);
  const seconds = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, Math.ceil(seconds));
}

/**
 * Tries again after a 429, a server error or a dropped connection, and resumes a download where it broke off.
 * undici's own waits are silent, and Ctrl-C would not end them.
 */
export function withRetries(
  agent: Dispatcher,
  signal: AbortSignal,
  say: (text: string) => void,
): Dispatcher {
  async function waitToRetry(error: Error, failures: number): Promise<void> {
    const refusal = error instanceof errors.RequestRetryError ? error : undefined;
    const isTemporary = refusal
      ? TEMPORARY_STATUSES.includes(refusal.statusCode)
      : DROPPED.includes(codeOf(error) ?? '');
    const usual = WAITS_SECONDS[failures - 1];
    if (usual === undefined || !isTemporary) throw error;
    const cause = refusal ? `HTTP ${refusal.statusCode}` : messageOf(error);
    const seconds = (refusal && secondsAskedFor(refusal)) ?? usual;
    if (seconds > LONGEST_WAIT_SECONDS)
      throw new Error(`${cause}, and the server asks to wait ${seconds} s`);
    say(`${cause}: trying again in ${seconds} s`);
    await sleep(seconds * 1000, undefined, { signal });
  }
  return new RetryAgent(agent, {
    statusCodes: TEMPORARY_STATUSES,
    retry: (error, { state }, done) =>
      void waitToRetry(error, state.counter).then(() => done(), done),
  });
}
