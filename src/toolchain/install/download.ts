import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { MIB } from '../../files/read.ts';
import { HttpError, type Server } from './server.ts';

const SIZE_LIMIT = 1024 * MIB;

/** `total` is 0 when the server does not say. */
export type OnBytes = (received: number, total: number) => void;

export const download = (
  server: Server,
  path: string,
  file: string,
  onBytes?: OnBytes,
): Promise<void> =>
  server.request('GET', path, async (response) => {
    if (!response.ok || !response.body) throw new HttpError(response.status);
    const total = Number(response.headers.get('content-length'));
    let received = 0;
    const count = async function* (body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
      for await (const chunk of body) {
        received += chunk.length;
        if (Math.max(received, total) > SIZE_LIMIT)
          throw new Error(`it is over ${SIZE_LIMIT / MIB} MiB`);
        onBytes?.(received, total);
        yield chunk;
      }
    };
    await pipeline(count(response.body), createWriteStream(file));
  });
