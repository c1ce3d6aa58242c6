import { referenceOf, type Report, type Row } from '../../core/report.ts';
import { grouped, percentChange } from '../../core/text.ts';

/** An axis spans at least this many percent, so that a tiny change does not look like a cliff. */
const LEAST_SPAN = 10;

/** Turns a figure of a row into its change from the reference, in percent. */
export function changeIn(
  report: Report,
  figureOf: (row: Row) => number | null,
): (row: Row) => number | null {
  const reference = referenceOf(report);
  const before = reference ? figureOf(reference) : null;
  return (row) => {
    const after = figureOf(row);
    return before === null || after === null ? null : percentChange(before, after);
  };
}

export const percentTick = (value: string | number): string =>
  `${Number(value) > 0 ? '+' : ''}${grouped(Number(value))}%`;

/** The bounds of some percentages, with a margin of this share on each side. */
export function percentBounds(
  values: readonly number[],
  margin: number,
): { min: number; max: number } {
  const [low, high] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const pad = Math.max((high - low) * margin, (LEAST_SPAN - (high - low)) / 2);
  return { min: low - pad, max: high + pad };
}
