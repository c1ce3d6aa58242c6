import colours from 'picocolors';
import wrapAnsi from 'wrap-ansi';
import type { Tone } from './document.ts';

export interface Screen {
  readonly width: number;
  /** The width is only assumed, as in a log. Paths then stay whole, even if a row gets wider. */
  readonly overflows?: boolean;
  readonly colour: boolean;
  /** Whether to break long sentences. In a log they stay whole, so that they can be searched for. */
  readonly wraps: boolean;
}

export function paint(words: string, tone: Tone | undefined, { colour }: Screen): string {
  const { green, red, dim, bold } = colours.createColors(colour);
  return tone && words ? { good: green, bad: red, dim, bold }[tone](words) : words;
}

/** A private-use character, one column wide, that stands for a space where no line may end. */
const FIXED_SPACE = '\ue000';

/**
 * Later lines of a broken sentence are indented by `hang`. Text in backticks stays on one line: the
 * first half of a pasted command would run by itself.
 */
export function wrap(words: string, { width, wraps }: Screen, hang = 0): string {
  if (!wraps) return words;
  const indent = words.slice(0, words.length - words.trimStart().length);
  const fixed = words.replace(/`[^`]*`/g, (code) => code.replaceAll(' ', FIXED_SPACE));
  const room = Math.max(width - hang - indent.length, 20);
  const lines = wrapAnsi(fixed, room).replaceAll(FIXED_SPACE, ' ');
  return indent + lines.replaceAll('\n', `\n${indent}${' '.repeat(hang)}`);
}
