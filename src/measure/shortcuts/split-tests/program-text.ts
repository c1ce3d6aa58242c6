import { closeSync, openSync, readSync } from 'node:fs';
import {
  piecesOf,
  type ScannedProgram,
  type SierraFunction,
} from '../../../toolchain/snforge/program-scan.ts';

/** In the order in which they follow the types. */
const SECTIONS = ['libfunc_declarations', 'statements', 'funcs', 'debug_info'] as const;
type Section = (typeof SECTIONS)[number];
const BOUNDARY = new RegExp(
  String.raw`\{"(?:Return|Invocation)":|\],"(${SECTIONS.join('|')})":`,
  'g',
);

/** Names are about half of a program's text, and snforge needs only those in the list of tests. */
const NAME = /,"debug_name":(?:null|"(?:[^"\\]|\\.)*")/g;

/** The JSON of a test program, without names. The maps hold each declaration by its id. */
export interface ProgramText {
  /** All that comes before the first declaration of a type. */
  readonly opening: string;
  readonly types: ReadonlyMap<string, string>;
  readonly libfuncs: ReadonlyMap<string, string>;
  readonly funcs: ReadonlyMap<string, string>;
  /** A function's statements, as they are if the first one has the number `movedTo`. */
  readonly bodyOf: (one: SierraFunction, movedTo: number) => string;
}

/** The byte at which each section's key stands, and each function's first statement. */
async function locate(file: string, { functions }: ScannedProgram) {
  const sections = new Map<string, number>();
  const statements = new Map<number, number>(functions.map(({ start }) => [start, 0]));
  let statement = 0;
  for await (const { text, at } of piecesOf(file)) {
    for (const { 1: section, index } of text.matchAll(BOUNDARY)) {
      if (section) sections.set(section, at + index);
      else {
        if (statements.has(statement)) statements.set(statement, at + index);
        statement += 1;
      }
    }
    if (sections.size === SECTIONS.length) break;
  }
  if (sections.size < SECTIONS.length) return undefined;
  const sectionAt = (name: Section): number => sections.get(name) ?? 0;
  // As if a comma followed the last statement too.
  statements.set(statement, sectionAt('funcs') + 1);
  return { sectionAt, statementAt: (number: number): number => statements.get(number) ?? 0 };
}

function declarationsIn(section: string): Map<string, string> {
  const items = section
    .slice(section.indexOf('[') + 1)
    .split(/,(?=\{"id":\{"id":\d+\},"(?:long_id|signature)")/);
  return new Map(items.map((item) => [/\d+/.exec(item)?.[0] ?? '', item]));
}

/** Returns undefined, and does not call `use`, if the program is not laid out as we expect. */
export async function withProgramText<T>(
  file: string,
  program: ScannedProgram,
  use: (text: ProgramText) => Promise<T>,
): Promise<T | undefined> {
  const places = await locate(file, program);
  if (!places) return undefined;
  const { sectionAt, statementAt } = places;
  const source = openSync(file, 'r');
  const read = (from: number, to: number): string => {
    const bytes = Buffer.alloc(to - from);
    readSync(source, bytes, { position: from });
    return bytes.toString('latin1').replace(NAME, '');
  };
  try {
    const types = read(0, sectionAt('libfunc_declarations'));
    return await use({
      opening: types.slice(0, types.indexOf('[') + 1),
      types: declarationsIn(types),
      libfuncs: declarationsIn(read(sectionAt('libfunc_declarations'), sectionAt('statements'))),
      funcs: declarationsIn(read(sectionAt('funcs'), sectionAt('debug_info'))),
      bodyOf: ({ start, statements }, movedTo) =>
        read(statementAt(start), statementAt(start + statements) - 1).replace(
          /(?<="Statement":)\d+/g,
          (target) => String(Number(target) - start + movedTo),
        ),
    });
  } finally {
    closeSync(source);
  }
}
