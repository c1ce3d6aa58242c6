import type { Report, Row } from '../../core/report.ts';
import { grouped } from '../../core/text.ts';
import { horizontal, isHigh, type Strip, stripsOf } from './axes.ts';
import { percentBounds, percentTick } from './percent.ts';
import { axis, type Highlight, highlightsOf } from './style.ts';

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
  function shownValues({ curves, rules = [] }: Strip): number[] {
    const valuesOf = (rows: readonly Row[]): number[] =>
      curves.flatMap(({ of }) => rows.flatMap((row) => of(row) ?? []));
    const usual = valuesOf(report.results.filter((row) => !outliers.includes(row)));
    const ceiling = usual.length > 0 ? percentBounds(usual, 0.5).max : Infinity;
    const high = valuesOf(outliers.filter((row) => !isAvoid(row))).filter(
      (value) => value <= ceiling,
    );
    return [...usual, ...high, ...rules.map(({ at }) => at)];
  }
  const all = stripsOf(report);
  // Gas and size share one scale, so that their slopes can be compared.
  const changes = all.filter(({ rules }) => !rules).flatMap(shownValues);
  const strips = all.map((strip): FramedStrip => {
    const { min, max } = percentBounds(strip.rules ? shownValues(strip) : changes, 0.16);
    const inset = (max - min) / 25;
    const pinned = (value: number) => Math.min(max - inset, Math.max(min + inset, value));
    return { ...strip, min, max, inset, pinned };
  });
  return { ...horizontal(report), strips, highlights, outliers };
}

export function vertical({ title, weight, min, max, inset, rules }: FramedStrip, index: number) {
  const label = (value: number): string => (rules ? grouped(value) : percentTick(value));
  // A tick at a strip's very edge would run into that of the next strip.
  const callback = (value: string | number): string =>
    Math.min(Number(value) - min, max - Number(value)) < inset ? '' : label(Number(value));
  return {
    ...axis(title, { callback, maxTicksLimit: rules ? 6 : 8 }),
    min,
    max,
    position: 'left',
    stack: 'strips',
    stackWeight: weight,
    weight: -index,
  } as const;
}
