import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { z } from 'zod';
import { parseArtifact } from './artifacts.ts';
import { LARGEST_HASH, starknetKeccak } from './entry-points.ts';

/** How the name of a closure's type starts. */
export const CLOSURE = '{closure@';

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
  const names = debug.type_names.map(([, name]) => name).filter((name) => name.includes(CLOSURE));
  const ids = new Set(await Promise.all(names.map(starknetKeccak)));
  const renumbered = felts
    .filter((felt) => ids.has(felt))
    .reduce(
      (result, id, index) => result.replace(id, `0x${(LARGEST_HASH - BigInt(index)).toString(16)}`),
      text,
    );
  writeFileSync(sierraFile, renumbered);
}
