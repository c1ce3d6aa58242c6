import { parse, TomlError } from 'smol-toml';
import { TuneError, usageError } from '../../core/errors.ts';
import { decode, encodingOf, MIB, readBytes } from '../../files/read.ts';

export const MANIFEST = 'Scarb.toml';
export const LOCK_FILE = 'Scarb.lock';
const SIZE_LIMIT = 4 * MIB;

export type Table = Record<string, unknown>;

export interface Manifest {
  readonly path: string;
  readonly bytes: Buffer;
  readonly table: Table;
}

export const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);

/** The table at a path of keys, or an empty one. */
export function tableAt(value: unknown, ...keys: string[]): Table {
  const found = keys.reduce((parent, key) => (isTable(parent) ? parent[key] : undefined), value);
  return isTable(found) ? found : {};
}

export function parseManifest(path: string, bytes: Buffer): Manifest {
  if (encodingOf(bytes) !== 'utf-8') {
    throw usageError(`${path} is saved as UTF-16, which Scarb cannot read.`, 'Save it as UTF-8.');
  }
  try {
    // Integers as bigints, so that a 64-bit seed and a `1.0` are both written back as they were.
    return { path, bytes, table: parse(decode(bytes, path), { integersAsBigInt: true }) };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '') ?? '';
    throw usageError(
      `${path} is not valid TOML: ${cause}, at line ${error.line}.`,
      'Correct that line, and run again.',
      error.codeblock,
    );
  }
}

export const readManifest = async (path: string): Promise<Manifest> =>
  parseManifest(path, await readBytes(path, 'manifest', SIZE_LIMIT));

/** A broken manifest that Scarb has not refused is test data, and is copied as it is. */
export async function readIfValid(path: string): Promise<Manifest[]> {
  try {
    return [await readManifest(path)];
  } catch (error) {
    if (error instanceof TuneError) return [];
    throw error;
  }
}
