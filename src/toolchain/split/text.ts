import type { Item } from '../cairo/items.ts';
import { inserted, type Replacement, type Span } from '../cairo/tokens.ts';

/** The white space at the start of the line that holds an offset. */
export const indentAt = (source: string, offset: number): string =>
  /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', offset - 1) + 1))?.[0] ?? '';

/** Lines that continue the text at an offset. All but the first are indented like that line. */
export const continuing = (source: string, offset: number, lines: readonly string[]): string =>
  lines.map((line, at) => (at > 0 && line ? indentAt(source, offset) + line : line)).join('\n');

/** The end of a span, or of the comment that follows it on its line. */
export const endWithComment = (source: string, { end }: Span): number =>
  end + (/^[ \t]*\/\/.*/.exec(source.slice(end))?.[0].length ?? 0);

export const linesAfter = (source: string, item: Item, lines: readonly string[]): Replacement =>
  inserted(endWithComment(source, item), continuing(source, item.start, ['', ...lines]));

/** The `#[cfg]` attributes of an item, as they are written. */
export const conditionsOf = (source: string, { attributes }: Item): string[] =>
  attributes
    .filter(({ text }) => text.startsWith('#[cfg('))
    .map(({ start, end }) => source.slice(start, end));

/** Removes a span, and its line if nothing else stands on it. */
export function removalOf(source: string, { start, end }: Span): Replacement {
  const lineStart = source.lastIndexOf('\n', start - 1) + 1;
  const [after = ''] = /^[ \t]*\n?/.exec(source.slice(end)) ?? [];
  const isAlone = source.slice(lineStart, start).trim() === '' && after.endsWith('\n');
  return isAlone
    ? { start: lineStart, end: end + after.length, text: '' }
    : { start, end: end + after.replace('\n', '').length, text: '' };
}
