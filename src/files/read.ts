import { createReadStream, readFileSync, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { codeOf, messageOf, usageError } from '../core/errors.ts';

export const MIB = 1024 * 1024;
/** Just under the longest string that Node can hold. */
export const LONGEST_TEXT = 500 * MIB;

/** Undefined for a file or a pipe that holds more than `limit` bytes. */
async function readUpTo(path: string, limit: number): Promise<Buffer | undefined> {
  const stats = statSync(path);
  if (stats.isFile()) return stats.size > limit ? undefined : readFileSync(path);
  const bytes = await buffer(createReadStream(path, { end: limit }));
  return bytes.length > limit ? undefined : bytes;
}

export async function readBytes(path: string, kind: string, limit: number): Promise<Buffer> {
  const bytes = await readUpTo(path, limit).catch((error: unknown) => {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw usageError(
      `Cannot read the ${kind} ${path}: ${cause}.`,
      'Check the path and its permissions.',
    );
  });
  if (bytes) return bytes;
  throw usageError(
    `The ${kind} ${path} is larger than the limit of ${limit / MIB} MiB.`,
    'Check that it is the file you meant.',
  );
}

/** A kernel file's text, or nothing where the file or its process is gone. */
export function kernelText(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The encoding that a byte-order mark states. A file without one is UTF-8. */
export function encodingOf([first, second]: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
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
