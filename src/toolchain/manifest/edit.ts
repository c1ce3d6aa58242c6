import { type AST, getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import type { Strategy } from '../../core/strategy.ts';

const KEY = 'inlining-strategy';

type TomlTableNode = AST.TOMLTopLevelTable | AST.TOMLTable | AST.TOMLInlineTable;

/** A `key = value`, the path of the table it is written in, and its own. */
interface Pair {
  readonly node: AST.TOMLKeyValue;
  readonly base: readonly string[];
  readonly path: readonly string[];
}

export function pairsIn(holder: TomlTableNode, base: readonly string[]): Pair[] {
  return holder.body.flatMap((node) => {
    if (node.type === 'TOMLTable') return pairsIn(node, node.resolvedKey.map(String));
    const path = [...base, ...getStaticTOMLValue(node.key)];
    const nested = node.value.type === 'TOMLInlineTable' ? pairsIn(node.value, path) : [];
    return [{ node, base, path }, ...nested];
  });
}

const startsWith = (path: readonly string[], prefix: readonly string[]): boolean =>
  prefix.every((key, index) => key === path[index]);

const dotted = (keys: readonly string[]): string =>
  keys.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join('.');

const settingLine = (strategy: Strategy): string => `${KEY} = ${JSON.stringify(strategy)}`;
export const settingTable = (profile: string): string =>
  `[${dotted(['profile', profile, 'cairo'])}]`;

/**
 * Sets the strategy in the profile's own `cairo` table, where it beats `[cairo]` and leaves the
 * other profiles alone. It replaces one value or makes one insertion, and moves no other byte.
 */
export function setStrategy(text: string, profile: string, strategy: Strategy): string {
  if (text.startsWith('\uFEFF')) return `\uFEFF${setStrategy(text.slice(1), profile, strategy)}`;
  const table = ['profile', profile, 'cairo'];
  const [top] = parseTOML(text, { tomlVersion: '1.1' }).body;
  const pairs = pairsIn(top, []);
  const newline = /\r?\n/.exec(text)?.[0] ?? '\n';

  const splice = (start: number, end: number, inserted: string): string =>
    text.slice(0, start) + inserted + text.slice(end);
  const entry = (base: readonly string[]): string =>
    table
      .slice(base.length)
      .map((key) => `${dotted([key])}.`)
      .join('') + settingLine(strategy);
  const lineAfter = (node: AST.TOMLNode, line: string): string => {
    const end = node.range[1] + text.slice(node.range[1]).search(/\r?\n|$/);
    const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', node.range[0]) + 1))?.[0] ?? '';
    return splice(end, end, newline + indent + line);
  };

  const existing = pairs.find(({ path }) => startsWith(path, [...table, KEY]));
  if (existing) return splice(...existing.node.value.range, JSON.stringify(strategy));

  // An inline table is closed to additions from outside, so the deepest one on the way takes it.
  const inline = pairs.findLast(
    ({ path }) => path.length <= table.length && startsWith(table, path),
  );
  if (inline?.node.value.type === 'TOMLInlineTable') {
    const last = inline.node.value.body.at(-1);
    const at = last ? last.range[1] : inline.node.value.range[0] + 1;
    return splice(at, at, last ? `, ${entry(inline.path)}` : ` ${entry(inline.path)} `);
  }

  const header = top.body.find(
    (node) => node.type === 'TOMLTable' && dotted(node.resolvedKey.map(String)) === dotted(table),
  );
  if (header?.type === 'TOMLTable')
    return lineAfter(header.body.at(-1) ?? header.key, entry(table));

  // A table that dotted keys have made may not get a header as well.
  const sibling = pairs.findLast(
    ({ path, base }) => base.length < table.length && startsWith(path, table),
  );
  if (sibling) return lineAfter(sibling.node, entry(sibling.base));

  const gap = text === '' ? '' : text.endsWith('\n') ? newline : newline + newline;
  return text + gap + settingTable(profile) + newline + settingLine(strategy) + newline;
}
