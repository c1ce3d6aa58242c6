import MagicString from 'magic-string';

/** Offsets into a file's text. `end` is not included. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Token extends Span {
  readonly text: string;
  readonly line: number;
}

/** New text for a span. An empty span inserts the text. */
export interface Replacement extends Span {
  readonly text: string;
}

const TOKEN = /\n|\/\/[^\n]*|"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|\w+|->|::|\S/g;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };

/** The tokens of Cairo source, without its comments. */
export function tokensOf(source: string): Token[] {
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
export function closerOf(tokens: readonly Token[], open: number): number {
  const opener = tokens[open]?.text ?? '';
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    const text = tokens[at]?.text;
    if (text === opener) depth++;
    else if (text === CLOSERS[opener] && --depth === 0) return at;
  }
  return tokens.length - 1;
}

/** The tokens between the bracket at `open` and the one that closes it. */
export const insideOf = (tokens: readonly Token[], open: number): Token[] =>
  tokens.slice(open + 1, closerOf(tokens, open));

/** Splits a list of parameters, types or imports at its own commas. `<` counts as a bracket. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [];
  let first = 0;
  for (let at = 0; at < tokens.length; at++) {
    const text = tokens[at]?.text ?? '';
    if (Object.hasOwn(CLOSERS, text)) at = closerOf(tokens, at);
    else if (text === ',') {
      parts.push(tokens.slice(first, at));
      first = at + 1;
    }
  }
  return [...parts, tokens.slice(first)].filter((part) => part.length > 0);
}

export const isName = (token: Token | undefined): boolean => /^[A-Za-z_]/.test(token?.text ?? '');

/** The segments of the path that starts at `first`, such as `a::b::C`, without generic arguments. */
export function pathAt(tokens: readonly Token[], first: number): Token[] {
  const token = tokens[first];
  if (!token || !isName(token)) return [];
  return tokens[first + 1]?.text === '::' ? [token, ...pathAt(tokens, first + 2)] : [token];
}

export const textsOf = (tokens: readonly Token[]): string[] => tokens.map(({ text }) => text);

export const joined = (tokens: readonly Token[]): string => textsOf(tokens).join('');

export const spanOf = (spans: readonly Span[]): Span => ({
  start: spans[0]?.start ?? 0,
  end: spans.at(-1)?.end ?? 0,
});

export const inserted = (at: number, text: string): Replacement => ({ start: at, end: at, text });

/** Makes replacements that do not overlap. Insertions at one offset keep their order. */
export function replaced(source: string, replacements: readonly Replacement[]): string {
  const text = new MagicString(source);
  for (const { start, end, text: replacement } of replacements) {
    if (start === end) text.appendLeft(start, replacement);
    else text.update(start, end, replacement);
  }
  return text.toString();
}
