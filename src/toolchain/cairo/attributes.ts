import { usageError } from '../../core/errors.ts';
import { hasEnding } from '../../core/names.ts';
import { ATTRIBUTE_TEXT, type AttributeEdit } from '../../core/variant.ts';
import { findFunctions, type SourceFunction } from './functions.ts';
import { type Replacement, replaced, type Span } from './tokens.ts';

/** What stands on the line before an offset. A byte order mark is no part of a line. */
const lineBefore = (source: string, offset: number): string =>
  source.slice(source.lastIndexOf('\n', offset) + 1, offset).replace(/^\uFEFF/, '');

/** Below the other attributes and the doc comment, on a line of its own if the function has one. */
function insertion(source: string, head: number, attribute: string): Replacement {
  const indent = lineBefore(source, head);
  const lineEnd = /\r?\n/.exec(source.slice(head)) ?? /\r?\n/.exec(source);
  const gap = indent.trim() === '' ? (lineEnd?.[0] ?? '\n') + indent : ' ';
  return { start: head, end: head, text: attribute + gap };
}

/** Takes the line too, unless something else stands on it. */
function removal(source: string, { start, end }: Span): Replacement {
  const before = lineBefore(source, start);
  const [, blanks = '', lineEnd] = /^([ \t]*)(\r?\n)?/.exec(source.slice(end)) ?? [];
  if (!lineEnd) return { start, end: end + blanks.length, text: '' };
  return {
    start: start - (before.length - before.trimEnd().length),
    end: end + blanks.length + (before.trim() === '' ? lineEnd.length : 0),
    text: '',
  };
}

function targetOf(functions: readonly SourceFunction[], edit: AttributeEdit): SourceFunction {
  const [target] = functions
    .filter(({ line, path }) => line === edit.line && hasEnding(edit.name, path))
    .sort((a, b) => b.path.length - a.path.length);
  if (target?.attribute === edit.from) return target;
  throw usageError(
    `${edit.name} is no longer as it was measured, at ${edit.file}:${edit.line}.`,
    'Run again, and leave the file alone until the run has ended.',
  );
}

/** Changes the `#[inline]` attributes of one file's functions, and keeps every other byte. */
export function setAttributes(text: string, edits: readonly AttributeEdit[]): string {
  const functions = findFunctions(text);
  const replacements = edits
    .filter(({ from, to }) => from !== to)
    .map((edit): Replacement => {
      const { head, attributeSpan } = targetOf(functions, edit);
      if (!attributeSpan) return insertion(text, head, ATTRIBUTE_TEXT[edit.to]);
      if (edit.to === 'none') return removal(text, attributeSpan);
      return { ...attributeSpan, text: ATTRIBUTE_TEXT[edit.to] };
    });
  return replaced(text, replacements);
}
