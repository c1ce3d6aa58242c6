import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { z } from 'zod';
import { parseArtifact } from './artifacts.ts';

const CLOSURE = '{closure@';
/** A type's id is a 250-bit hash of its name. */
const LARGEST_ID = 2n ** 250n - 1n;

const classSchema = z.object({
  sierra_program: z.array(z.string()),
  sierra_program_debug_info: z.object({ type_names: z.array(z.tuple([z.unknown(), z.string()])) }),
});

/**
 * A closure's type is named after its source's absolute path, so its id differs by folder. With it
 * differ the class's bytes and hash, the addresses that tests deploy it at, and any gas that
 * depends on those. This numbers such ids down from the largest, which is never too few bytes.
 */
export async function renumberClosures(sierraFile: string): Promise<void> {
  const bytes = readFileSync(sierraFile);
  if (!bytes.includes(CLOSURE)) return;
  const text = bytes.toString();
  const { sierra_program: felts, sierra_program_debug_info: debug } = parseArtifact(
    text,
    classSchema,
    basename(sierraFile),
  );
  const { keccak } = await import('hash-wasm');
  const names = debug.type_names.map(([, name]) => name).filter((name) => name.includes(CLOSURE));
  const hashes = await Promise.all(names.map((name) => keccak(name, 256)));
  const ids = new Set(hashes.map((hash) => `0x${(BigInt(`0x${hash}`) & LARGEST_ID).toString(16)}`));
  const renumbered = felts
    .filter((felt) => ids.has(felt))
    .reduce(
      (result, id, index) => result.replace(id, `0x${(LARGEST_ID - BigInt(index)).toString(16)}`),
      text,
    );
  writeFileSync(sierraFile, renumbered);
}
