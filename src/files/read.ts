import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { codeOf, messageOf, usageError } from '../core/errors.ts';

export const MIB = 1024 * 1024;

/** Reads a file or a pipe, and refuses one past `limit` bytes without holding more than that. */
export async function readBytes(path: string, kind: string, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size: number;
  try {
    size = (await stat(path)).size;
    if (size <= limit) {
      const stream = createReadStream(path, {
        end: limit,
        highWaterMark: Math.min(size + 4096, MIB),
      });
      for await (const chunk of stream) chunks.push(chunk as Buffer);
    }
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw usageError(
      `Cannot read the ${kind} ${path}: ${cause}.`,
      'Check the path and its permissions.',
    );
  }
  const bytes = Buffer.concat(chunks);
  if (Math.max(size, bytes.length) <= limit) return bytes;
  throw usageError(
    `The ${kind} ${path} is larger than the limit of ${limit / MIB} MiB.`,
    'Check that it is the file you meant.',
  );
}

/** What a byte-order mark says, or else the zero bytes of ASCII text saved as UTF-16. */
export function encodingOf([first, second]: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** The text without its byte-order mark. A code page cannot be told for sure, so it is refused. */
export function decode(bytes: Buffer, path: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split('\n');
    const line = lines.findIndex((text) => text.includes('\uFFFD')) + 1;
    throw usageError(
      `${path} is not valid ${encoding.toUpperCase()}, at line ${line}.`,
      'Save it as UTF-8.',
    );
  }
}
