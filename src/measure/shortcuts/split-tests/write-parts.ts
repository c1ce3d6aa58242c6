import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import {
  type ListedTest,
  piecesOf,
  reachIn,
  type ScannedProgram,
  type SierraFunction,
  EXECUTABLES,
} from '../../../toolchain/snforge/program-scan.ts';

// A part is a Sierra program with some of a target's tests, and only the functions that they can
// call. A function's gas depends on its own statements and on its callees, so it is the same there.

/** In the order in which they follow the types. */
const SECTIONS = ['libfunc_declarations', 'statements', 'funcs', 'debug_info'] as const;
type Section = (typeof SECTIONS)[number];
const BOUNDARY = new RegExp(
  String.raw`\{"(?:Return|Invocation)":|\],"(${SECTIONS.join('|')})":`,
  'g',
);

/** Names are about half of a program's text, and snforge needs only those in the list of tests. */
const NAME = /,"debug_name":(?:null|"(?:[^"\\]|\\.)*")/g;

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

/** The text of each of a section's declarations, by its id. */
function declarationsIn(section: string): Map<string, string> {
  const items = section
    .slice(section.indexOf('[') + 1)
    .replace(NAME, '')
    .split(/,(?=\{"id":\{"id":\d+\},"(?:long_id|signature)")/);
  return new Map(items.map((item) => [/\d+/.exec(item)?.[0] ?? '', item]));
}

interface PartFile {
  readonly path: string;
  readonly tests: readonly ListedTest[];
}

/**
 * Writes each part to its file, and gives it back with the byte at which its list of tests begins.
 * Returns undefined if the program is not laid out as we expect.
 */
export async function writeParts(
  file: string,
  program: ScannedProgram,
  parts: readonly PartFile[],
): Promise<(PartFile & Pick<ScannedProgram, 'listAt'>)[] | undefined> {
  const places = await locate(file, program);
  if (!places) return undefined;
  const { sectionAt, statementAt } = places;
  const source = openSync(file, 'r');
  const read = (from: number, to: number): string => {
    const bytes = Buffer.alloc(to - from);
    readSync(source, bytes, { position: from });
    return bytes.toString('latin1');
  };
  try {
    const types = read(0, sectionAt('libfunc_declarations')).replace(NAME, '');
    const libfuncs = declarationsIn(
      read(sectionAt('libfunc_declarations'), sectionAt('statements')),
    );
    const funcs = declarationsIn(read(sectionAt('funcs'), sectionAt('debug_info')));
    const reach = reachIn(program);

    const bodyOf = ({ start, statements }: SierraFunction, movedTo: number): string =>
      read(statementAt(start), statementAt(start + statements) - 1)
        .replace(NAME, '')
        .replace(/(?<="Statement":)\d+/g, (target) => String(Number(target) - start + movedTo));

    function* textBeforeList(tests: readonly ListedTest[]): Iterable<string> {
      const [invoked, declared] = [new Set<string>(), [] as string[]];
      let next = 0;
      yield `${types}],"statements":[`;
      for (const one of reach(tests)) {
        const body = bodyOf(one, next);
        for (const [id] of body.matchAll(/(?<="libfunc_id":\{"id":)\d+/g)) invoked.add(id);
        yield next === 0 ? body : `,${body}`;
        declared.push((funcs.get(one.id) ?? '').replace(/(?<="entry_point":)\d+/, String(next)));
        next += one.statements;
      }
      const used = [...libfuncs].filter(([id]) => invoked.has(id)).map(([, text]) => text);
      yield `],"libfunc_declarations":[${used.join()}],"funcs":[${declared.join()}],`;
      yield '"debug_info":{"type_names":[],"libfunc_names":[],"user_func_names":[],';
      yield `"executables":{${EXECUTABLES}`;
    }

    const written = [];
    for (const { path, tests } of parts) {
      const target = openSync(path, 'w');
      try {
        let listAt = 0;
        for (const text of textBeforeList(tests)) listAt += writeSync(target, text, null, 'latin1');
        writeSync(target, `${tests.map(({ entry }) => entry).join()}]}}}`, null, 'latin1');
        written.push({ path, tests, listAt });
      } finally {
        closeSync(target);
      }
      await setImmediate();
    }
    return written;
  } finally {
    closeSync(source);
  }
}
