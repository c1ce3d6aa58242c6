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
