import { basename } from 'node:path';
import { z } from 'zod';
import { neighbours } from '../../core/lists.ts';
import { parseArtifact, readArtifactText } from './artifacts.ts';

const segmentsSchema = z.object({
  // A class with no code has a plain 0 here.
  bytecode_segment_lengths: z.array(z.int().nonnegative()).catch([]),
});

export const readSegments = async (casmFile: string): Promise<number[]> =>
  parseArtifact(await readArtifactText(casmFile), segmentsSchema, basename(casmFile))
    .bytecode_segment_lengths;

/** The Sierra compiler's arguments for a bare program. Only this mode gives each statement's offset. */
export const compileRawArgs = (programFile: string, outputFile: string): string[] => [
  'compile-raw',
  `--sierra-path=${programFile}`,
  `--output-path=${outputFile}`,
];

const rawSchema = z.object({ debug_info: z.array(z.tuple([z.int(), z.int()])) });

/** The CASM felts of each statement. The last is a `return` or a jump, whose end is not given. */
export async function readStatementFelts(outputFile: string): Promise<number[]> {
  const raw = parseArtifact(await readArtifactText(outputFile), rawSchema, basename(outputFile));
  return [...neighbours(raw.debug_info).map(([[start], [end]]) => end - start), 1];
}
