import { closeSync, openSync, writeSync } from 'node:fs';
import {
  EXECUTABLES,
  type ListedTest,
  type SierraFunction,
} from '../../../toolchain/snforge/program-scan.ts';
import type { ProgramText } from './program-text.ts';

// A part is a Sierra program with some of a target's tests, and only the functions that they can
// call. A function's gas depends on its own statements and on its callees, so it is the same there.

function* textBeforeList(
  { opening, types, libfuncs, funcs, bodyOf }: ProgramText,
  functions: readonly SierraFunction[],
): Iterable<string> {
  const [invoked, declared] = [new Set<string>(), [] as string[]];
  let next = 0;
  // A libfunc can need types that its declaration does not name, so every type stays.
  yield `${opening}${[...types.values()].join()}],"statements":[`;
  for (const one of functions) {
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

/** Returns the byte at which the part's list of tests begins. */
export function writePart(
  path: string,
  text: ProgramText,
  tests: readonly ListedTest[],
  functions: readonly SierraFunction[],
): number {
  const target = openSync(path, 'w');
  try {
    let listAt = 0;
    for (const piece of textBeforeList(text, functions))
      listAt += writeSync(target, piece, null, 'latin1');
    writeSync(target, `${tests.map(({ entry }) => entry).join()}]}}}`, null, 'latin1');
    return listAt;
  } finally {
    closeSync(target);
  }
}
