import { createReadStream } from 'node:fs';
import { shortString } from './program-constants.ts';

// A test target's Sierra program can be hundreds of megabytes, so it is scanned and never parsed.

export const EXECUTABLES = '"snforge_internal_test_executable":[';

export interface SierraFunction {
  readonly id: string;
  /** The number of its first statement. */
  readonly start: number;
  readonly statements: number;
  /** The ids of the functions that it calls. */
  readonly callees: ReadonlySet<string>;
  readonly cheatcodes: ReadonlySet<string>;
  /** The ids of its libfuncs that load constants. */
  readonly constants: ReadonlySet<string>;
}

export interface ListedTest {
  readonly name: string;
  /** The id of the test's function. */
  readonly id: string;
  /** The test's text in the program's list. */
  readonly entry: string;
}

export interface ScannedProgram {
  /** In the order of their statements. */
  readonly functions: readonly SierraFunction[];
  readonly tests: readonly ListedTest[];
  /** The byte at which the entries of the list of tests begin. */
  readonly listAt: number;
}

const ID = String.raw`\{"id":(\d+),"debug_name":(?:null|"(?:[^"\\]|\\.)*")\}`;
/** Libfuncs that call a function or a cheatcode or that load a constant, statements, and where each function starts. */
const TOKEN = new RegExp(
  [
    String.raw`\{"(?:Return"|Invocation":\{"libfunc_id":\{"id":(\d+))`,
    String.raw`\{"id":${ID},"(?:signature"|long_id":\{"generic_id":"(?:\w+_call|cheatcode)","generic_args":\[\{"(?:UserFunc":\{"id":(\d+)|Value":\[1,\[([\d,]+)))`,
    String.raw`"entry_point":(\d+)`,
    String.raw`\{"id":${ID},"long_id":\{"generic_id":"const_as_`,
  ].join('|'),
  'g',
);

/** The file in pieces that no token straddles, each with the byte at which it begins. */
export async function* piecesOf(file: string): AsyncIterable<{ text: string; at: number }> {
  let [rest, at] = ['', 0];
  for await (const chunk of createReadStream(file, {
    encoding: 'latin1',
    highWaterMark: 1 << 18,
  })) {
    const text = rest + (chunk as string);
    const end = Math.max(text.lastIndexOf('},{"'), text.lastIndexOf('],"'), 0);
    yield { text: text.slice(0, end), at };
    [rest, at] = [text.slice(end), at + end];
  }
  yield { text: rest, at };
}

/** A match would keep its whole piece alive. */
const copyOf = (text: string): string => Buffer.from(text, 'latin1').toString('latin1');

interface Target {
  readonly kind: 'callees' | 'cheatcodes' | 'constants';
  readonly name: string;
}

function withCalls(
  starts: readonly { id: string; start: number }[],
  calls: readonly { statement: number; target: Target }[],
  statements: number,
): SierraFunction[] {
  const functions = starts
    .toSorted((a, b) => a.start - b.start)
    .map(({ id, start }, index, all) => ({
      id,
      start,
      statements: (all[index + 1]?.start ?? statements) - start,
      callees: new Set<string>(),
      cheatcodes: new Set<string>(),
      constants: new Set<string>(),
    }));
  let index = 0;
  for (const { statement, target } of calls) {
    while ((functions[index + 1]?.start ?? Infinity) <= statement) index += 1;
    functions[index]?.[target.kind].add(target.name);
  }
  return functions;
}

function listedTest(entry: string): ListedTest {
  const [, id = '', name = ''] = /"id":(\d+),"debug_name":"([^"]*)"/.exec(entry) ?? [];
  return { name: name.replace(/__snforge_internal_(test|fuzzer)_generated/g, ''), id, entry };
}

export async function scanProgram(file: string): Promise<ScannedProgram> {
  const targets = new Map<string, Target>();
  const calls: { statement: number; target: Target }[] = [];
  const starts: { id: string; start: number }[] = [];
  let [statement, listAt, tail, declared] = [0, -1, '', ''];

  for await (const { text, at } of piecesOf(file)) {
    const found = listAt < 0 ? text.indexOf(EXECUTABLES) : -1;
    if (found >= 0) listAt = at + found + EXECUTABLES.length;
    if (listAt >= 0) tail += text.slice(Math.max(0, listAt - at));
    for (const match of text.matchAll(TOKEN)) {
      const [, invoked, id, called, cheatcode, start, constant] = match;
      if (start !== undefined) starts.push({ id: declared, start: Number(start) });
      else if (constant !== undefined)
        targets.set(copyOf(constant), { kind: 'constants', name: copyOf(constant) });
      else if (id === undefined) {
        const target = targets.get(invoked ?? '');
        if (target) calls.push({ statement, target });
        statement += 1;
      } else if (called !== undefined)
        targets.set(copyOf(id), { kind: 'callees', name: copyOf(called) });
      else if (cheatcode !== undefined)
        targets.set(copyOf(id), { kind: 'cheatcodes', name: shortString(cheatcode) });
      else declared = copyOf(id);
    }
  }
  const entries = tail.slice(0, tail.indexOf(']')).match(/\{[^}]*\}/g) ?? [];
  return { functions: withCalls(starts, calls, statement), tests: entries.map(listedTest), listAt };
}

/** Gives the function that finds all that some tests can run, in the program's order. */
export function reachIn({
  functions,
}: ScannedProgram): (tests: readonly ListedTest[]) => SierraFunction[] {
  const byId = new Map(functions.map((one) => [one.id, one]));
  return (tests) => {
    const reached = new Set(tests.map(({ id }) => id));
    for (const id of reached) for (const callee of byId.get(id)?.callees ?? []) reached.add(callee);
    return [...reached].flatMap((id) => byId.get(id) ?? []).sort((a, b) => a.start - b.start);
  };
}
