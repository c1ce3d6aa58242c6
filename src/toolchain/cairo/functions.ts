import type { Attribute } from '../../core/variant.ts';

/** Offsets into a file's text. `end` is not included. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A function with a body. Its span runs from its first attribute to its closing brace. */
export interface SourceFunction extends Span {
  /** From the file's module: `Pool::PoolImpl::swap`. */
  readonly path: string;
  /** How many segments of that are modules. */
  readonly modules: number;
  /** That of `fn`, from 1. */
  readonly line: number;
  /** Where `pub`, `const` or `fn` starts, after the attributes. */
  readonly head: number;
  readonly attribute: Attribute;
  readonly attributeSpan: Span | undefined;
  /** The compiler refuses `#[inline(always)]` on a function that has these. */
  readonly hasImplParameters: boolean;
  /** It has generic parameters, or its impl or trait has. */
  readonly isGeneric: boolean;
}

interface Token extends Span {
  readonly text: string;
  readonly line: number;
}

const TOKEN = /\n|\/\/[^\n]*|"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|\w+|->|\S/g;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };
const INLINE = new Map<string, Attribute>([
  ['#[inline]', 'hint'],
  ['#[inline()]', 'hint'],
  ['#[inline(always)]', 'always'],
  ['#[inline(never)]', 'never'],
]);

function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (const { 0: text, index: start } of source.matchAll(TOKEN)) {
    if (text !== '\n' && !text.startsWith('//'))
      tokens.push({ text, start, end: start + text.length, line });
    if (text.includes('\n')) line += text.split('\n').length - 1;
  }
  return tokens;
}

/** The index of the token that closes the bracket at `open`. */
function closerOf(tokens: readonly Token[], open: number): number {
  const opener = tokens[open]?.text ?? '';
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    const text = tokens[at]?.text;
    if (text === opener) depth++;
    else if (text === CLOSERS[opener] && --depth === 0) return at;
  }
  return tokens.length - 1;
}

/** The index of the `{` or `;` that ends an item's head. */
function headEndOf(tokens: readonly Token[], from: number): number {
  for (let at = from; at < tokens.length; at++) {
    const text = tokens[at]?.text;
    if (text === '{' || text === ';') return at;
    if (text === '(' || text === '[') at = closerOf(tokens, at);
    // A generic argument may be a block, as in `Bounded<{ N + 1 }>`.
    else if (text === '<' && tokens[closerOf(tokens, at)]?.text === '>') at = closerOf(tokens, at);
  }
  return tokens.length - 1;
}

const joined = (tokens: readonly Token[]): string => tokens.map(({ text }) => text).join('');

type Scope = Pick<SourceFunction, 'path' | 'modules' | 'isGeneric'>;

function functionsAmong(tokens: readonly Token[], scope: Scope): SourceFunction[] {
  const found: SourceFunction[] = [];
  for (let first = 0; first < tokens.length;) {
    const attributes: Token[][] = [];
    let at = first;
    while (tokens[at]?.text === '#' && tokens[at + 1]?.text === '[') {
      const next = closerOf(tokens, at + 1) + 1;
      attributes.push(tokens.slice(at, next));
      at = next;
    }
    const head = tokens[at];
    if (head?.text === 'pub')
      at = tokens[at + 1]?.text === '(' ? closerOf(tokens, at + 1) + 1 : at + 1;
    if (tokens[at]?.text === 'const' && tokens[at + 1]?.text === 'fn') at++;
    const [keyword, name] = [tokens[at], tokens[at + 1]];
    if (!head || !keyword || !name) break;

    const isNamed = ['fn', 'mod', 'impl', 'trait'].includes(keyword.text);
    const open = isNamed ? headEndOf(tokens, at) : skipped(tokens, at);
    const hasBody = isNamed && tokens[open]?.text === '{';
    const last = hasBody ? closerOf(tokens, open) : open;
    const isGeneric = scope.isGeneric || tokens[at + 2]?.text === '<';
    if (hasBody && keyword.text === 'fn') {
      const inline = attributes.find((attribute) => INLINE.has(joined(attribute)));
      const generics =
        tokens[at + 2]?.text === '<' ? tokens.slice(at + 2, closerOf(tokens, at + 2)) : [];
      found.push({
        path: scope.path + name.text,
        modules: scope.modules,
        isGeneric,
        line: keyword.line,
        ...spanOf(tokens.slice(first, last + 1)),
        head: head.start,
        attribute: INLINE.get(joined(inline ?? [])) ?? 'none',
        attributeSpan: inline && spanOf(inline),
        hasImplParameters: generics.some(({ text }) => text === '+' || text === 'impl'),
      });
    } else if (hasBody) {
      const inner = {
        path: `${scope.path}${name.text}::`,
        modules: scope.modules + (keyword.text === 'mod' ? 1 : 0),
        isGeneric,
      };
      found.push(...functionsAmong(tokens.slice(open + 1, last), inner));
    }
    first = last + 1;
  }
  return found;
}

/** The last token of any other item, or of a piece of it that holds no function. */
function skipped(tokens: readonly Token[], from: number): number {
  for (let at = from; at < tokens.length; at++) {
    const text = tokens[at]?.text;
    if (text === ';') return at;
    if (text === '{') return closerOf(tokens, at);
    if (text === '(' || text === '[') at = closerOf(tokens, at);
  }
  return tokens.length - 1;
}

const spanOf = (tokens: readonly Token[]): Span => ({
  start: tokens[0]?.start ?? 0,
  end: tokens.at(-1)?.end ?? 0,
});

/** The calls of macros that panic with a `ByteArray`. */
export function findPanicMacros(source: string): Span[] {
  const tokens = tokensOf(source);
  return tokens.flatMap(({ text }, at) =>
    /^(assert(_\w\w)?|panic|unreachable)$/.test(text) && tokens[at + 1]?.text === '!'
      ? spanOf(tokens.slice(at, closerOf(tokens, at + 2) + 1))
      : [],
  );
}

/** In the order of the text. What a macro's rules would write is no function yet. */
export const findFunctions = (source: string): SourceFunction[] =>
  functionsAmong(tokensOf(source), { path: '', modules: 0, isGeneric: false });
