/**
 * JSON that is spread over lines down to `depth` and compact below, so that each entry has a line.
 * It comes in pieces, since a large report is more than one string can hold.
 */
function* pieces(value: unknown, depth: number, indent: string): Iterable<string> {
  const entries =
    typeof value === 'object' && value !== null
      ? Object.entries(value).filter(([, item]) => item !== undefined)
      : [];
  if (depth === 0 || !entries.some(([, item]) => typeof item === 'object' && item !== null)) {
    yield JSON.stringify(value);
    return;
  }
  const isList = Array.isArray(value);
  for (const [index, [key, item]] of entries.entries()) {
    yield `${index > 0 ? ',' : isList ? '[' : '{'}\n${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}`;
    yield* pieces(item, depth - 1, `${indent}  `);
  }
  yield `\n${indent}${isList ? ']' : '}'}`;
}

export const toJson = (value: unknown, depth = 3): Buffer =>
  Buffer.concat(
    Array.from(pieces(value, depth, ''), (piece) => Buffer.from(piece)).concat(Buffer.from('\n')),
  );
