import { closeSync, copyFileSync, createReadStream, openSync, writeSync } from 'node:fs';
import { memoized } from '../../core/lists.ts';

// A test target's Sierra program can be hundreds of megabytes, so it is scanned and never parsed.

export const PROGRAM = '.test.sierra.json';

export interface CompiledTest {
  readonly name: string;
  /** Those that it can reach through any chain of calls, such as `var` and `declare`. */
  readonly cheatcodes: readonly string[];
}

export interface TestProgram {
  readonly tests: readonly CompiledTest[];
  /** Where the entries of its list of tests begin, and their text, in the order of `tests`. */
  readonly list: { readonly at: number; readonly entries: readonly string[] };
}

const LIST = '"snforge_internal_test_executable":[';
const ID = String.raw`\{"id":(\d+),"debug_name":(?:null|"(?:[^"\\]|\\.)*")\}`;
/** Libfuncs that call a function or a cheatcode, statements, and where each function starts. */
const TOKEN = new RegExp(
  [
    String.raw`\{"(?:Return"|Invocation":\{"libfunc_id":\{"id":(\d+))`,
    String.raw`\{"id":${ID},"(?:signature"|long_id":\{"generic_id":"(?:\w+_call|cheatcode)","generic_args":\[\{"(?:UserFunc":\{"id":(\d+)|Value":\[1,\[([\d,]+)))`,
    String.raw`"entry_point":(\d+)`,
  ].join('|'),
  'g',
);
const CHEATCODE = 'cheatcode ';

/** The file in pieces that no token straddles. */
async function* piecesOf(file: string): AsyncIterable<string> {
  let rest = '';
  for await (const chunk of createReadStream(file, {
    encoding: 'latin1',
    highWaterMark: 1 << 18,
  })) {
    const text = rest + (chunk as string);
    const end = Math.max(text.lastIndexOf('},{"'), text.lastIndexOf('],"'), 0);
    yield text.slice(0, end);
    rest = text.slice(end);
  }
  yield rest;
}

/** From a felt's 32-bit digits, lowest first. */
const shortString = (digits: string): string =>
  Buffer.from(Uint32Array.from(digits.split(',').map(Number)).buffer)
    .reverse()
    .toString('latin1')
    .replaceAll('\0', '');

/** A match would keep its whole piece alive. */
const copyOf = (text: string): string => Buffer.from(text, 'latin1').toString('latin1');

async function scan(file: string) {
  const callees = new Map<string, string>();
  const calls: { statement: number; callee: string }[] = [];
  const functions: { id: string; start: number }[] = [];
  let [statement, offset, listAt, tail, declared] = [0, 0, -1, '', ''];

  for await (const piece of piecesOf(file)) {
    const found = listAt < 0 ? piece.indexOf(LIST) : -1;
    if (found >= 0) listAt = offset + found + LIST.length;
    if (listAt >= 0) tail += piece.slice(Math.max(0, listAt - offset));
    offset += piece.length;
    for (const [, invoked, id, called, cheatcode, start] of piece.matchAll(TOKEN)) {
      if (start !== undefined) functions.push({ id: declared, start: Number(start) });
      else if (id === undefined) {
        const callee = callees.get(invoked ?? '');
        if (callee !== undefined) calls.push({ statement, callee });
        statement += 1;
      } else if (called !== undefined) callees.set(copyOf(id), copyOf(called));
      else if (cheatcode !== undefined) callees.set(copyOf(id), CHEATCODE + shortString(cheatcode));
      else declared = copyOf(id);
    }
  }
  const entries = tail.slice(0, tail.indexOf(']')).match(/\{[^}]*\}/g) ?? [];
  return { calls, functions, list: { at: listAt, entries } };
}

export async function readTestProgram(file: string): Promise<TestProgram> {
  const { calls, functions, list } = await scan(file);
  functions.sort((a, b) => a.start - b.start);
  const callersOf = memoized<string, Set<string>>(() => new Set());
  let index = 0;
  for (const { statement, callee } of calls) {
    while ((functions[index + 1]?.start ?? Infinity) <= statement) index += 1;
    callersOf(callee).add(functions[index]?.id ?? '');
  }

  const cheatcodes = [...new Set(calls.map(({ callee }) => callee))]
    .filter((callee) => callee.startsWith(CHEATCODE))
    .map((callee) => {
      const reaching = new Set([callee]);
      for (const name of reaching) for (const caller of callersOf(name)) reaching.add(caller);
      return { name: callee.slice(CHEATCODE.length), reaching };
    });
  const tests = list.entries.map((entry) => {
    const [, id = '', name = ''] = /"id":(\d+),"debug_name":"([^"]*)"/.exec(entry) ?? [];
    return {
      name: name.replace(/__snforge_internal_(test|fuzzer)_generated/g, ''),
      cheatcodes: cheatcodes.filter(({ reaching }) => reaching.has(id)).map((code) => code.name),
    };
  });
  return { tests, list };
}

/**
 * Copies a program with only some tests left in its list. snforge's own flags cannot pick a set:
 * `--skip` matches parts of names, and a skipped fork test still asks its node for a block.
 */
export function copyWithTests(
  from: string,
  to: string,
  { tests, list }: TestProgram,
  keeps: (name: string) => boolean,
): void {
  copyFileSync(from, to);
  if (tests.length === 0) return;
  const kept = list.entries.filter((_, index) => keeps(tests[index]?.name ?? ''));
  const handle = openSync(to, 'r+');
  try {
    writeSync(handle, kept.join().padEnd(list.entries.join().length), list.at, 'latin1');
  } finally {
    closeSync(handle);
  }
}
