import { createHash } from 'node:crypto';
import type { ListedTest, ScannedProgram } from '../../../toolchain/snforge/program-scan.ts';
import type { ProgramText } from './program-text.ts';

/** Each way in which Sierra refers to a type, a libfunc or a function. */
const REFERENCE = /"(Type|Libfunc|libfunc_id|UserFunc)":\{"id":(\d+)/g;
/** In a function's declaration, a type is referred to with no such key. */
const TYPE_IN_SIGNATURE = /(?<=[[,]|"ty":)(?=\{"id":\d)/g;
const OWN_PLACE = /^\{"id":\{"id":\d+\}|"entry_point":\d+/g;

/**
 * A hash of some tests, with every function, libfunc and type that they reach. Any edit of a project
 * changes the compiler's ids, so here each is numbered in the order in which the tests reach it.
 */
export function codeHashOf(
  { functions }: ScannedProgram,
  { types, libfuncs, funcs, bodyOf }: ProgramText,
  tests: readonly ListedTest[],
): string {
  const byId = new Map(functions.map((one) => [one.id, one]));
  const declaration = (all: ProgramText['types'], id: string): string => {
    const text = all.get(id);
    if (text === undefined) throw new Error(`The test program does not declare ${id}`);
    return text.replace(OWN_PLACE, '');
  };
  function textOf(kind: string, id: string): string {
    if (kind !== 'UserFunc') return declaration(kind === 'Type' ? types : libfuncs, id);
    const signature = declaration(funcs, id).replace(TYPE_IN_SIGNATURE, '"Type":');
    const one = byId.get(id);
    return signature + (one ? bodyOf(one, 0) : '');
  }

  const reached = new Map<string, { kind: string; id: string; number: number }>();
  function numberOf(kind: string, id: string): string {
    const item = reached.get(kind + id) ?? { kind, id, number: reached.size };
    reached.set(kind + id, item);
    return `${kind} ${item.number}`;
  }

  const hash = createHash('sha256');
  for (const { name, id } of tests) hash.update(`${name} ${numberOf('UserFunc', id)}\n`);
  // This loop also visits the items that it adds.
  for (const { kind, id } of reached.values()) {
    const text = textOf(kind, id).replace(REFERENCE, (_, to: string, at: string) =>
      numberOf(to, at),
    );
    hash.update(`${text}\n`);
  }
  return hash.digest('hex');
}
