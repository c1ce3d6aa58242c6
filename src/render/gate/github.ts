import type { Document } from '../layout/document.ts';
import { escapeControls } from '../layout/escape-controls.ts';
import { toMarkdown } from '../layout/markdown.ts';

/** GitHub drops a step's whole summary if it is larger. */
export const SUMMARY_LIMIT = 1024 * 1024;
/** GitHub shows no more errors, or warnings, than this for a step. */
const MOST_ANNOTATIONS = 10;

const escaped = (text: string): string => escapeControls(text).replaceAll('%', '%25');

/** A warning. It can stand on a line of a source, whose `file` leads from the repository's root. */
export interface Remark {
  readonly text: string;
  readonly at?: { readonly file: string; readonly line: number };
}

/** What a run tells GitHub Actions. `document` is the job summary, with at most so many rows. */
export interface ActionsSummary {
  readonly failures: readonly string[];
  readonly document: (most: number) => Document;
  readonly remarks: readonly Remark[];
}

export const remarks = (all: readonly Remark[]): string =>
  all
    .slice(0, MOST_ANNOTATIONS)
    .map(({ text, at }) => {
      const file = at && escaped(at.file).replaceAll(':', '%3A').replaceAll(',', '%2C');
      return `::warning ${at ? `file=${file},line=${at.line},` : ''}title=scarb-tune::${escaped(text)}\n`;
    })
    .join('');

export function annotations(messages: readonly string[]): string {
  const rest = messages.length - MOST_ANNOTATIONS + 1;
  const shown =
    rest > 1
      ? [
          ...messages.slice(0, MOST_ANNOTATIONS - 1),
          `${rest} more failures are in the output folder's JSON file`,
        ]
      : messages;
  return shown.map((message) => `::error title=scarb-tune::${escaped(message)}\n`).join('');
}

/** The fullest rendering that fits in `room` bytes, or nothing if none does. */
export function summaryWithin(room: number, document: (most: number) => Document): string {
  for (const most of [1000, 100, 10, 0]) {
    const summary = `\n${toMarkdown(document(most))}`;
    if (Buffer.byteLength(summary) <= room) return summary;
  }
  return '';
}
