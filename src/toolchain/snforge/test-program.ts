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
const NAME = String.raw`(?:[^"\\]|\\.)*`;
const TOKEN = new RegExp(
  [
    String.raw`\{"Invocation":\{"libfunc_id":\{"id":\d+,"debug_name":"(?:\w+_call<user@(${NAME})>"|cheatcode<(\d+)>)?`,
    String.raw`\{"Return":`,
    String.raw`"debug_name":"([^"]*)"\},"signature"`,
    String.raw`"entry_point":(\d+)`,
  ].join('|'),
  'g',
);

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

const shortString = (felt: string): string =>
  Buffer.from(BigInt(felt).toString(16), 'hex').toString('latin1');

async function scan(file: string) {
  // A match would keep its whole piece alive, so each name is kept as one copy.
  const names = new Map<string, string>();
  const own = (name: string): string => {
    const copy = names.get(name) ?? Buffer.from(name, 'latin1').toString('latin1');
    names.set(copy, copy);
    return copy;
  };
  const calls: { statement: number; callee: string }[] = [];
  const functions: { name: string; start: number }[] = [];
  let [statement, offset, listAt, tail, declared] = [0, 0, -1, '', ''];

  for await (const piece of piecesOf(file)) {
    const found = listAt < 0 ? piece.indexOf(LIST) : -1;
    if (found >= 0) listAt = offset + found + LIST.length;
    if (listAt >= 0) tail += piece.slice(Math.max(0, listAt - offset));
    offset += piece.length;
    for (const [, callee, cheatcode, name, start] of piece.matchAll(TOKEN)) {
      if (name !== undefined) declared = own(name);
      else if (start !== undefined) functions.push({ name: declared, start: Number(start) });
      else {
        const target = cheatcode === undefined ? callee : `cheatcode ${shortString(cheatcode)}`;
        if (target !== undefined) calls.push({ statement, callee: own(target) });
        statement += 1;
      }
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
    callersOf(callee).add(functions[index]?.name ?? '');
  }

  const cheatcodes = [...new Set(calls.map(({ callee }) => callee))]
    .filter((callee) => callee.startsWith('cheatcode '))
    .map((callee) => {
      const reaching = new Set([callee]);
      for (const name of reaching) for (const caller of callersOf(name)) reaching.add(caller);
      return { name: callee.slice('cheatcode '.length), reaching };
    });
  const tests = list.entries.map((entry) => {
    const name = /"debug_name":"([^"]*)"/.exec(entry)?.[1] ?? '';
    return {
      name: name.replace(/__snforge_internal_(test|fuzzer)_generated/g, ''),
      cheatcodes: cheatcodes.filter(({ reaching }) => reaching.has(name)).map((code) => code.name),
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
