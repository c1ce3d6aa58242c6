import { basename } from 'node:path';
import { z } from 'zod';
import { parseArtifact, readSierraClass } from './artifacts.ts';
import { type ClassInterface, entryPointsSchema } from './entry-points.ts';

const position = z.object({ line: z.int(), col: z.int() });

/** The file, the span counted from 0, and whether a macro wrote the code. */
const locationSchema = z.tuple([
  z.string(),
  z.object({ start: position, end: position }),
  z.boolean().optional(),
]);
export type Location = z.infer<typeof locationSchema>;

const namesSchema = z.array(z.tuple([z.int(), z.string()])).transform((names) => new Map(names));
const byStatement = z.record(z.string(), z.instanceof(Buffer));
const [functionsSchema, locationsSchema] = [z.array(z.string()), z.array(locationSchema)];

const classSchema = entryPointsSchema.extend({
  sierra_program: z.array(z.string()),
  sierra_program_debug_info: z.object({
    type_names: namesSchema,
    libfunc_names: namesSchema,
    user_func_names: namesSchema,
    annotations: z
      .object({
        'github.com/software-mansion/cairo-profiler': z.object({
          statements_functions: byStatement,
        }),
        'github.com/software-mansion/cairo-coverage': z.object({
          statements_code_locations: byStatement,
        }),
      })
      .optional(),
  }),
});

export interface DebugInfo {
  readonly felts: readonly string[];
  readonly interface: ClassInterface;
  readonly typeNames: ReadonlyMap<number, string>;
  readonly libfuncNames: ReadonlyMap<number, string>;
  readonly functionNames: ReadonlyMap<number, string>;
  /** The functions that a statement was inlined through, innermost first. Some have no name. */
  readonly stackOf: (statement: number) => { names: string[]; locations: Location[] };
}

export async function readDebugInfo(sierraFile: string): Promise<DebugInfo> {
  const {
    sierra_program: felts,
    sierra_program_debug_info: debug,
    ...rest
  } = await readSierraClass(sierraFile, classSchema);
  const framesIn = <T>(bytes: Buffer | undefined, schema: z.ZodType<T[]>): T[] =>
    bytes ? parseArtifact(bytes.toString(), schema, basename(sierraFile)) : [];
  const names = debug.annotations?.['github.com/software-mansion/cairo-profiler'];
  const locations = debug.annotations?.['github.com/software-mansion/cairo-coverage'];
  return {
    felts,
    interface: rest,
    typeNames: debug.type_names,
    libfuncNames: debug.libfunc_names,
    functionNames: debug.user_func_names,
    stackOf: (statement) => ({
      names: framesIn(names?.statements_functions[statement], functionsSchema),
      locations: framesIn(locations?.statements_code_locations[statement], locationsSchema),
    }),
  };
}
