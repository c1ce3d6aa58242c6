import { expect, test } from 'vitest';
import { parseLargeJson } from '../../src/files/large-json.ts';
import { fc } from '../support/rows.ts';

const values = fc.jsonValue({
  stringUnit: fc.constantFrom('"', '\\', ',', ':', '{', '}', '[', ']', 'é', '1'),
});

test('reads what JSON.parse reads, compact or indented', () => {
  fc.assert(
    fc.property(values, fc.constantFrom(0, 2), (value, indent) => {
      const text = JSON.stringify({ value }, null, indent);
      expect(parseLargeJson(Buffer.from(text), [])).toEqual(JSON.parse(text));
    }),
  );
});

test('leaves the members under a raw key as bytes', () => {
  const { a } = parseLargeJson(Buffer.from('{"a":{"raw":{"0":[{"b":"}"}],"1":2},"c":3}}'), ['raw']);
  expect([a.raw[0].toString(), a.raw[1].toString(), a.c]).toEqual(['[{"b":"}"}]', '2', 3]);
});

test('refuses a text that is cut short', () => {
  const text = '{"a":{"raw":{"0":["x"]}},"b":[1,"2"]}';
  for (let length = 0; length < text.length; length += 1)
    expect(() => parseLargeJson(Buffer.from(text.slice(0, length)), ['raw'])).toThrow(SyntaxError);
});
