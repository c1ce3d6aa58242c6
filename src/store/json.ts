import type { z } from 'zod';
import { messageOf, TuneError, usageError } from '../core/errors.ts';
import { decode, readBytes } from '../files/read.ts';

export interface StoredKind<T> {
  readonly name: string;
  readonly format: number;
  readonly limit: number;
  readonly schema: z.ZodType<T>;
  /** How to get a valid one. */
  readonly fix: string;
}

export class NewerFormat extends TuneError {}

function parseJson(text: string, path: string, { name, fix }: StoredKind<unknown>): unknown {
  if (text.trim() === '') throw usageError(`The ${name} ${path} is empty.`, fix);
  try {
    return JSON.parse(text);
  } catch (error) {
    const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length;
    const conflict = text.search(/^(<{7}|>{7})( |\r?$)/m);
    if (conflict >= 0)
      throw usageError(
        `The ${name} ${path} has merge-conflict marks, at line ${lineAt(conflict)}.`,
        fix,
      );
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` (line ${lineAt(Number(position))})` : '';
    throw usageError(
      `The ${name} ${path} is not valid JSON${where}: ${messageOf(error).replace(/\s+/g, ' ')}.`,
      fix,
    );
  }
}

/** Reads a file of ours, however an editor or a shell has saved it since. */
export async function readStored<T>(path: string, kind: StoredKind<T>): Promise<T> {
  const data = parseJson(decode(await readBytes(path, kind.name, kind.limit), path), path, kind);
  const format =
    typeof data === 'object' && data !== null && 'format' in data ? Number(data.format) : NaN;
  if (format > kind.format) {
    throw new NewerFormat(
      'usage',
      `The ${kind.name} ${path} has format ${format}, from a newer scarb-tune; this one reads format ${kind.format}.`,
      'Upgrade scarb-tune.',
    );
  }
  const parsed = kind.schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, 3)
    .map((issue) => `${issue.path.join('.') || 'the file'}: ${issue.message}`);
  throw usageError(`${path} is not a valid ${kind.name}: ${faults.join('; ')}.`, kind.fix);
}
