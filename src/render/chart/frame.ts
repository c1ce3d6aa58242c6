import type { Report, Row } from '../../core/report.ts';
import { grouped } from '../../core/text.ts';
import { horizontal, isHigh, type Strip, stripsOf } from './axes.ts';
import { axis, boundsOf, type Highlight, highlightsOf } from './style.ts';

export interface FramedStrip extends Strip {
  readonly min: number;
  readonly max: number;
  /** How far from the strip's edges things are drawn. */
  readonly inset: number;
  readonly pinned: (value: number) => number;
}

/** Where everything in the panel of curves lies. */
export interface Frame extends ReturnType<typeof horizontal> {
  readonly strips: readonly FramedStrip[];
  readonly highlights: readonly Highlight[];
  /** `avoid` and high thresholds can lie so far up that the rest would look flat. Then they are pinned to the edge. */
  readonly outliers: readonly Row[];
}

export function frameOf(report: Report): Frame {
  const highlights = highlightsOf(report);
  const isAvoid = ({ strategy }: Row): boolean =>
    strategy === 'avoid' && !highlights.some((mark) => mark.strategy === strategy);
  const outliers = report.results.filter((row) => isAvoid(row) || isHigh(report, row));
  const strips = stripsOf(report).map((strip): FramedStrip => {
    const valuesOf = (rows: readonly Row[]): number[] =>
      strip.curves.flatMap(({ of }) => rows.flatMap((row) => of(row) ?? []));
    const usual = valuesOf(report.results.filter((row) => !outliers.includes(row)));
    const ceiling = usual.length > 0 ? boundsOf(usual, 0.5).max : Infinity;
    const high = valuesOf(outliers.filter((row) => !isAvoid(row))).filter(
      (value) => value <= ceiling,
    );
    const { min, max } = boundsOf(
      [...usual, ...high, ...(strip.rules ?? []).map(({ at }) => at)],
      0.16,
    );
    const inset = (max - min) / 25;
    const pinned = (value: number) => Math.min(max - inset, Math.max(min + inset, value));
    return { ...strip, min, max, inset, pinned };
  });
  return { ...horizontal(report), strips, highlights, outliers };
}

export function vertical({ title, weight, min, max, inset }: FramedStrip, index: number) {
  // A tick at a strip's very edge would run into that of the next strip.
  const callback = (value: string | number): string =>
    Math.min(Number(value) - min, max - Number(value)) < inset ? '' : grouped(Number(value));
  return {
    ...axis(title, { callback }),
    min,
    max,
    position: 'left',
    stack: 'strips',
    stackWeight: weight,
    weight: -index,
  } as const;
}
