import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { setStrategy } from '../../src/toolchain/manifest/edit.ts';
import { SHAPES } from '../support/manifests.ts';
import { fc } from '../support/rows.ts';

test.each(SHAPES)('$name', ({ before, after }) => {
  expect(setStrategy(before, 'release', 42)).toBe(after);
});

const maybe = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const cairo = maybe({
  'inlining-strategy': fc.constantFrom(0, 7, 'avoid'),
  'allow-warnings': fc.boolean(),
});
const profile = maybe({
  cairo,
  inherits: fc.constant('dev'),
  tool: maybe({ note: fc.constant('[profile.release.cairo]\n# é') }),
});
const tables = maybe({ cairo, profile: maybe({ dev: profile, release: profile, lean: profile }) });

/** Writes each table under a header, with dotted keys or inline, as the draws fall. */
function write(table, draws, newline) {
  const pick = (...choices) => choices[draws.next().value % choices.length];
  const isTable = (value) => typeof value === 'object';
  const keys = (path) =>
    path.map((key) => pick(key, key, `"${key}"`, `'${key}'`)).join(pick('.', ' . '));
  const inline = (value) =>
    isTable(value)
      ? `{${Object.entries(value)
          .map(([key, item]) => `${keys([key])} = ${inline(item)}`)
          .join(', ')}}`
      : JSON.stringify(value);
  const pairs = (path, value) =>
    isTable(value) && Object.keys(value).length > 0 && pick(true, false)
      ? Object.entries(value).flatMap(([key, item]) => pairs([...path, key], item))
      : `${pick('', '\t')}${keys(path)}${pick('=', ' = ', '   =\t')}${inline(value)}${pick('', ' # inlining-strategy = 9')}`;
  const section = (path, value) => {
    const headed = Object.keys(value).filter(
      (key) => isTable(value[key]) && pick(true, true, false),
    );
    const implied =
      path.length === 0 ||
      (headed.length > 0 && headed.length === Object.keys(value).length && pick(true, false));
    return [
      ...(implied ? [] : [`[${keys(path)}]${pick('', ' # note')}`]),
      ...Object.keys(value)
        .filter((key) => !headed.includes(key))
        .flatMap((key) => pairs([key], value[key])),
      pick('', '# [profile.release.cairo]'),
      ...headed.flatMap((key) => section([...path, key], value[key])),
    ];
  };
  return section([], table).join(newline) + pick('', newline);
}

/** What is left of `before` once the start and the end that it shares with `after` are taken off. */
function removed(before, after) {
  let [start, end] = [0, 0];
  while (start < before.length && before[start] === after[start]) start += 1;
  while (end < before.length - start && before.at(-1 - end) === after.at(-1 - end)) end += 1;
  return before.slice(start, before.length - end);
}

test('an edit changes the one value and nothing else, however the manifest is written', () => {
  const edits = fc.tuple(fc.constantFrom('dev', 'release', 'lean'), fc.constantFrom(42, 'default'));
  fc.assert(
    fc.property(
      tables,
      fc.infiniteStream(fc.nat(11)),
      fc.constantFrom('\n', '\r\n'),
      edits,
      (table, draws, newline, [name, strategy]) => {
        const before = write(table, draws, newline);
        const after = setStrategy(before, name, strategy);

        const expected = structuredClone(table);
        const settings = (((expected.profile ??= {})[name] ??= {}).cairo ??= {});
        const old = JSON.stringify(settings['inlining-strategy']) ?? '';
        settings['inlining-strategy'] = strategy;
        expect(parse(after)).toEqual(expected);
        expect(old).toContain(removed(before, after));
        if (before.includes('\r\n')) expect(after).not.toMatch(/[^\r]\n/);
      },
    ),
    { numRuns: 1000 },
  );
});
