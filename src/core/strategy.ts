import { z } from 'zod';

export const strategySchema = z.union([z.int().nonnegative(), z.enum(['default', 'avoid'])]);

/** A value of `inlining-strategy`. */
export type Strategy = z.infer<typeof strategySchema>;

export const isThreshold = (strategy: Strategy): strategy is number => typeof strategy === 'number';

/** Thresholds upwards, then `default`, then `avoid`: the order of rows, and of ties. */
export function compareStrategies(a: Strategy, b: Strategy): number {
  if (isThreshold(a)) return isThreshold(b) ? a - b : -1;
  if (isThreshold(b)) return 1;
  return a === b ? 0 : a === 'default' ? -1 : 1;
}

export const byStrategy = (a: { strategy: Strategy }, b: { strategy: Strategy }): number =>
  compareStrategies(a.strategy, b.strategy);
