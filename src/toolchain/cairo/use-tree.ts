import type { Item } from './items.ts';
import { insideOf, type Span, spanOf, splitAtCommas, type Token } from './tokens.ts';

/** One name that a `use` item imports. The span is its part of the innermost list. */
export interface Import extends Span {
  /** For a glob import, the path of the module. */
  readonly path: readonly string[];
  /** The name after `as`, or the last segment. `*` for a glob import. */
  readonly name: string;
}

function importsIn(tokens: readonly Token[], prefix: readonly string[]): Import[] {
  const path = [...prefix];
  for (const [at, { text }] of tokens.entries()) {
    if (text === '{')
      return splitAtCommas(insideOf(tokens, at)).flatMap((part) => importsIn(part, path));
    if (text === '*') return [{ ...spanOf(tokens), path, name: '*' }];
    if (text === 'as') return [{ ...spanOf(tokens), path, name: tokens[at + 1]?.text ?? '' }];
    if (text !== '::' && !(text === 'self' && path.length > 0)) path.push(text);
  }
  return [{ ...spanOf(tokens), path, name: path.at(-1) ?? '' }];
}

export const importsOf = ({ kind, header }: Item): Import[] =>
  kind === 'use' ? importsIn(header.slice(1), []) : [];

/** The `use` items for these paths, one for each module, in the order of `scarb fmt`. */
export function useItemsFor(paths: readonly (readonly string[])[]): string[] {
  const namesByModule = new Map<string, string[]>();
  for (const path of paths) {
    const module = path.slice(0, -1).join('::');
    namesByModule.set(module, [...(namesByModule.get(module) ?? []), ...path.slice(-1)]);
  }
  const isRelative = (line: string): number => Number(/^use (crate|super)\b/.test(line));
  return [...namesByModule]
    .map(([module, names]) =>
      names.length > 1
        ? `use ${module}::{${names.toSorted().join(', ')}};`
        : `use ${module}::${names.join()};`,
    )
    .sort()
    .sort((a, b) => isRelative(a) - isRelative(b));
}
