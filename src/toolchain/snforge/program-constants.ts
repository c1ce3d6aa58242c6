import { closeSync, openSync, readSync } from 'node:fs';

// A program names its constants only under `sierra-replace-ids`, so they are read from its declarations.

const CHUNK_BYTES = 1 << 20;
const STATEMENTS = '"statements":[';

const DECLARATION =
  /\{"id":\{"id":(\d+),"debug_name":(?:null|"(?:[^"\\]|\\.)*")\},"long_id":\{"generic_id":"(Const|const_as_\w+)","generic_args":\[(.*?)\}\]\}/g;
const TYPE_ARGUMENT = /\{"Type":\{"id":(\d+)/g;
const VALUE_ARGUMENT = /\{"Value":\[1,\[([\d,]+)/;

/** A felt as text, from its 32-bit digits, lowest first. */
export const shortString = (digits: string): string =>
  Buffer.from(Uint32Array.from(digits.split(',').map(Number)).buffer)
    .reverse()
    .toString('latin1')
    .replaceAll('\0', '');

/** The declarations of types and libfuncs, which come before the statements. */
function readDeclarations(file: string): string {
  const [handle, chunk] = [openSync(file, 'r'), Buffer.alloc(CHUNK_BYTES)];
  const pieces: string[] = [];
  try {
    for (;;) {
      const piece = chunk.toString('latin1', 0, readSync(handle, chunk));
      const overlap = pieces.at(-1)?.slice(-STATEMENTS.length) ?? '';
      pieces.push(piece);
      if (piece === '' || (overlap + piece).includes(STATEMENTS)) return pieces.join('');
    }
  } finally {
    closeSync(handle);
  }
}

/** Gives the function that finds the felts which a libfunc loads, read as text. It takes the libfunc's id. */
export function readConstants(file: string): (libfunc: string) => string[] {
  const [types, libfuncs] = [new Map<string, string>(), new Map<string, string>()];
  for (const [, id = '', kind, args = ''] of readDeclarations(file).matchAll(DECLARATION))
    (kind === 'Const' ? types : libfuncs).set(id, args);

  /** A constant struct or array names the constant type of each member. */
  function stringsIn(args = ''): string[] {
    const digits = VALUE_ARGUMENT.exec(args)?.[1];
    const members = [...args.matchAll(TYPE_ARGUMENT)].map(([, id = '']) => types.get(id));
    return [...(digits ? [shortString(digits)] : []), ...members.flatMap((one) => stringsIn(one))];
  }
  return (libfunc) => stringsIn(libfuncs.get(libfunc));
}
