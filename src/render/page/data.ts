import type { ClassExplanation } from '../../core/explain/explanation.ts';
import type { FunctionRow } from '../../core/explain/rows.ts';

// The files of this folder run in the browser.

export interface PageClass extends ClassExplanation {
  /** For each function, an entry point and the functions through which it is reached. */
  readonly chains: Readonly<Record<string, readonly string[]>>;
}

export interface PageData {
  readonly project: string;
  readonly setting: string;
  readonly classes: readonly PageClass[];
}

/** Shows a function, by its name, in every part of the page. */
export type Select = (name: string) => void;

export const matches = ({ name, file }: FunctionRow, query: string): boolean =>
  query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => `${name} ${file ?? ''}`.toLowerCase().includes(word));

export const isMoved = ({ split }: PageClass, name: string): boolean =>
  split?.moves.some((move) => move.name === name) ?? false;
