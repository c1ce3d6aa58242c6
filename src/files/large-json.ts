const [QUOTE, BACKSLASH, COMMA] = Buffer.from('"\\,');
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('{}[]');
const SPACE = 0x20;

/**
 * Like `JSON.parse`, but the members of an object under one of `rawKeys` stay as bytes, for the caller
 * to parse one at a time. Parsed all at once, a large text takes five times its size in memory.
 */
export function parseLargeJson(bytes: Buffer, rawKeys: readonly string[]): unknown {
  let at = 0;

  function peek(): number {
    while ((bytes[at] ?? Infinity) <= SPACE) at += 1;
    const byte = bytes[at];
    if (byte === undefined) throw new SyntaxError('The JSON text ends too early');
    return byte;
  }

  function skipString(): void {
    for (at += 1; at < bytes.length && bytes[at] !== QUOTE; at += 1)
      if (bytes[at] === BACKSLASH) at += 1;
  }

  /** The bytes up to the end of the current member. */
  function rawValue(): Buffer {
    const start = at;
    for (let depth = 0; at < bytes.length; at += 1) {
      const byte = bytes[at];
      if (byte === QUOTE) skipString();
      else if (depth === 0 && (byte === COMMA || byte === CLOSE_OBJECT)) break;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth += 1;
      else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) depth -= 1;
    }
    return bytes.subarray(start, at);
  }

  function readValue(keepsRaw: boolean): unknown {
    if (peek() !== OPEN_OBJECT) return JSON.parse(rawValue().toString());
    const members: [string, unknown][] = [];
    at += 1;
    while (peek() !== CLOSE_OBJECT) {
      const start = at;
      skipString();
      const key = String(JSON.parse(bytes.toString('utf8', start, at + 1)));
      at = bytes.indexOf(':', at) + 1 || bytes.length;
      members.push([key, keepsRaw ? rawValue() : readValue(rawKeys.includes(key))]);
      if (peek() === COMMA) at += 1;
    }
    at += 1;
    return Object.fromEntries(members);
  }

  return readValue(false);
}
