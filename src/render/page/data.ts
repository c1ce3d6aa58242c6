import type { ClassExplanation } from '../../core/explain/explanation.ts';
import type { FunctionRow } from '../../core/explain/rows.ts';
import type { Block } from '../layout/document.ts';

// The files of this folder run in the browser.

export interface PageClass extends ClassExplanation {
  /** For each function, an entry point and the functions through which it is reached. */
  readonly chains: Readonly<Record<string, readonly string[]>>;
  /** How to make the class fit, in the same words as in the terminal. Empty if it fits. */
  readonly planBlocks: readonly Block[];
  /** What takes a large share of the class. */
  readonly shareBlocks: readonly Block[];
}

export interface PageData {
  readonly project: string;
  readonly setting: string;
  readonly classes: readonly PageClass[];
}

/** True for a core function that is inlined: its callers have some or all of its felts. */
export const countsInCallers = ({ owner, withCoreFelts, casmFelts }: FunctionRow): boolean =>
  owner === 'core' && (withCoreFelts === 0 || withCoreFelts < casmFelts);
