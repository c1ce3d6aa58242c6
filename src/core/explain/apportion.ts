import { sum } from '../lists.ts';

/** Whole numbers in proportion to `weights` that add up to `total`. With no weight, all are alike. */
export function apportion(total: number, weights: readonly number[]): number[] {
  const all = sum(weights);
  if (all === 0 && weights.length > 0)
    return apportion(
      total,
      weights.map(() => 1),
    );
  let [weightSoFar, given] = [0, 0];
  return weights.map((weight) => {
    weightSoFar += weight;
    const share = Math.round((total * weightSoFar) / all) - given;
    given += share;
    return share;
  });
}
