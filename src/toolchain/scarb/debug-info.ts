import { basename } from 'node:path';
import { z } from 'zod';
import { parseArtifact, readArtifactText } from './artifacts.ts';

const position = z.object({ line: z.int(), col: z.int() });

/** The file, the span counted from 0, and whether a macro wrote the code. */
const locationSchema = z.tuple([
  z.string(),
  z.object({ start: position, end: position }),
  z.boolean().optional(),
]);
export type Location = z.infer<typeof locationSchema>;

const namesSchema = z.array(z.tuple([z.int(), z.string()])).transform((names) => new Map(names));
const byStatement = <T extends z.ZodType>(frame: T) => z.record(z.string(), z.array(frame));

const classSchema = z.object({
  sierra_program: z.array(z.string()),
  sierra_program_debug_info: z.object({
    libfunc_names: namesSchema,
    user_func_names: namesSchema,
    annotations: z
      .object({
        'github.com/software-mansion/cairo-profiler': z.object({
          statements_functions: byStatement(z.string()),
        }),
        'github.com/software-mansion/cairo-coverage': z.object({
          statements_code_locations: byStatement(locationSchema),
        }),
      })
      .optional(),
  }),
});

export interface DebugInfo {
  readonly felts: readonly string[];
  readonly libfuncNames: ReadonlyMap<number, string>;
  readonly functionNames: ReadonlyMap<number, string>;
  /** The functions that a statement was inlined through, innermost first. Some have no name. */
  readonly stackOf: (statement: number) => { names: string[]; locations: Location[] };
}

export async function readDebugInfo(sierraFile: string): Promise<DebugInfo> {
  const { sierra_program: felts, sierra_program_debug_info: debug } = parseArtifact(
    await readArtifactText(sierraFile),
    classSchema,
    basename(sierraFile),
  );
  const names = debug.annotations?.['github.com/software-mansion/cairo-profiler'];
  const locations = debug.annotations?.['github.com/software-mansion/cairo-coverage'];
  return {
    felts,
    libfuncNames: debug.libfunc_names,
    functionNames: debug.user_func_names,
    stackOf: (statement) => ({
      names: names?.statements_functions[statement] ?? [],
      locations: locations?.statements_code_locations[statement] ?? [],
    }),
  };
}
