import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { codeOf, messageOf, usageError } from '../../core/errors.ts';
import { MIB } from '../../files/read.ts';

const SIZE_LIMIT = 1024 * MIB;
const SILENCE_MS = 30_000;

/** `total` is 0 when the server does not say. */
export type OnBytes = (received: number, total: number) => void;

export async function download(
  url: string,
  file: string,
  signal: AbortSignal,
  onBytes?: OnBytes,
): Promise<void> {
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(new Error('the server went silent')), SILENCE_MS);
  try {
    const response = await fetch(url, { signal: AbortSignal.any([signal, silence.signal]) });
    if (!response.ok || !response.body) throw new Error(`HTTP ${response.status}`);
    const total = Number(response.headers.get('content-length'));
    let received = 0;
    const count = async function* (body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
      for await (const chunk of body) {
        timer.refresh();
        received += chunk.length;
        if (Math.max(received, total) > SIZE_LIMIT)
          throw new Error(`it is over ${SIZE_LIMIT / MIB} MiB`);
        onBytes?.(received, total);
        yield chunk;
      }
    };
    await pipeline(count(response.body), createWriteStream(file));
  } catch (error) {
    signal.throwIfAborted();
    if (codeOf(error) === 'ENOSPC') throw error;
    const cause = error instanceof Error && error.cause ? error.cause : error;
    throw usageError(
      `Cannot download ${url}: ${messageOf(cause)}.`,
      'Check the network and try again, or point SCARB_TUNE_MIRROR at a mirror.',
    );
  } finally {
    clearTimeout(timer);
  }
}
