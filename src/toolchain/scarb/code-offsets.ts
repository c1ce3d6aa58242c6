import { basename } from 'node:path';
import { z } from 'zod';
import { parseArtifact, readArtifactText } from './artifacts.ts';

// Only a bare program's compilation gives the offset of each statement. There the code that counts
// gas can be a few felts longer or shorter than in the class. Calls, returns and syscalls are in the
// same order in both, so each offset of the class is measured from the next of those.

const [CALL, RETURN] = [0x1104800180018000n, 0x208b7fff7fff7ffen];

/** The class has a word as a hex string, and the bare program as a sign and 32-bit digits. */
const wordSchema = z.union([
  z.string().transform(BigInt),
  z
    .tuple([z.int(), z.array(z.int())])
    .transform(
      ([sign, digits]) =>
        BigInt(sign) * digits.reduceRight((word, digit) => (word << 32n) + BigInt(digit), 0n),
    ),
]);
const codeSchema = z.object({
  bytecode: z.array(wordSchema),
  hints: z.array(z.tuple([z.int(), z.array(z.unknown())])),
});
type Code = z.infer<typeof codeSchema>;

const bareSchema = z.object({
  assembled_cairo_program: codeSchema,
  debug_info: z.array(z.tuple([z.int(), z.int()])),
});

const syscallsIn = ({ hints }: Code): number[] =>
  hints.filter(([, list]) => JSON.stringify(list).includes('"SystemCall"')).map(([at]) => at);

function landmarksOf(code: Code): number[] {
  const { bytecode } = code;
  // A call of a bare return only finds out its own address, as counting gas may need to.
  const isRealCall = (at: number): boolean =>
    bytecode[at] === CALL && bytecode[at + Number(bytecode[at + 1])] !== RETURN;
  const jumps = [...bytecode.keys()].filter((at) => bytecode[at] === RETURN || isRealCall(at));
  return [...jumps, ...syscallsIn(code)].sort((a, b) => a - b);
}

export interface CodeOffsets {
  /** The number of the Sierra statement at each offset of the class. */
  readonly statements: readonly number[];
  /** The offsets at which it makes a syscall. */
  readonly syscalls: readonly number[];
}

export async function readCodeOffsets(classFile: string, bareFile: string): Promise<CodeOffsets> {
  const read = async <T>(file: string, schema: z.ZodType<T>): Promise<T> =>
    parseArtifact(await readArtifactText(file), schema, basename(file));
  const [inClass, bare] = [await read(classFile, codeSchema), await read(bareFile, bareSchema)];

  const ofBare = new Array<number>(bare.assembled_cairo_program.bytecode.length);
  for (const [statement, [start]] of bare.debug_info.entries())
    ofBare.fill(statement, start, bare.debug_info[statement + 1]?.[0]);

  const bareLandmarks = landmarksOf(bare.assembled_cairo_program);
  const statements: number[] = [];
  for (const [index, landmark] of landmarksOf(inClass).entries()) {
    const [first, last] = [(bareLandmarks[index - 1] ?? -1) + 1, bareLandmarks[index] ?? Infinity];
    for (let at = statements.length; at <= landmark; at += 1)
      statements.push(ofBare[Math.max(first, last - (landmark - at))] ?? -1);
  }
  return { statements, syscalls: syscallsIn(inClass) };
}
