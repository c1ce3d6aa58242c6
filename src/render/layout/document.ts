import type { Runner } from '../../core/report.ts';
import { percentChange, signedPercent } from '../../core/text.ts';

// A report and a gate are each put into words once, as blocks. The terminal and Markdown lay the
// blocks out, and each escapes the user's text in its own way.

export type Tone = 'good' | 'bad' | 'dim' | 'bold';

export interface Cell {
  readonly text: string;
  /** For a narrow terminal. */
  readonly short?: string;
  readonly tone?: Tone | undefined;
}

export interface Column {
  readonly title: string;
  readonly short?: string;
  /** Figures are set to the right. A name is never cut, and is code in Markdown. */
  readonly kind: 'figure' | 'words' | 'name';
  /** Columns that have this are left out when there is no room, the lowest first. */
  readonly spare?: number;
}

export interface TableBlock {
  readonly kind: 'table';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
  /** More about each row, in words. An empty text is left out. */
  readonly details?: readonly string[];
  /** If one row's detail needs a line of its own, each gets one. */
  readonly alignsDetails?: boolean;
  /** Explains the short texts, where those are used. */
  readonly key?: string;
}

export type Block =
  | TableBlock
  | { readonly kind: 'title' | 'text' | 'item'; readonly text: string; readonly tone?: Tone }
  | { readonly kind: 'toml'; readonly lines: readonly string[] }
  | { readonly kind: 'command'; readonly text: string };

/** Paragraphs, each of blocks that belong together. */
export type Document = readonly (readonly Block[])[];

export const text = (words: string, tone?: Tone): Block => ({
  kind: 'text',
  text: words,
  ...(tone && { tone }),
});

/** At most `most` list items, and a line for the rest. */
export function items(all: readonly string[], most: number, tone?: Tone): Block[] {
  const shown = all
    .slice(0, most)
    .map((item): Block => ({ kind: 'item', text: item, ...(tone && { tone }) }));
  return [...shown, ...leftOut(all.length - most)];
}

export const leftOut = (count: number): Block[] =>
  count > 0 ? [text(`${count} more not shown; --format json has them all.`, 'dim')] : [];

/** A command under the words that say what it is for. Nothing, if there is no command. */
export const step = (purpose: string, command: string | null): Block[] =>
  command ? [text(purpose), { kind: 'command', text: command }] : [];

export const toneOf = (change: number | null): Tone | undefined =>
  change === 0 ? undefined : change === null || change > 0 ? 'bad' : 'good';

export function changeCell(before: number, after: number): Cell {
  const change = percentChange(before, after);
  return { text: signedPercent(change), tone: toneOf(change) };
}

/** What cairo-test gives is called an estimate wherever it is shown. */
export const gasName = (runner: Runner | null): string =>
  runner === 'cairo-test' ? 'estimated gas' : 'gas';
export const gasTitle = (runner: Runner): string =>
  runner === 'cairo-test' ? 'Estimated gas' : 'Gas';
