import { neighbours, range, unique } from '../lists.ts';
import type { Measurement } from '../measurement.ts';
import { byStrategy } from '../strategy.ts';

const FIRST_STEP = 25;

type Built = readonly Measurement[];

/** Where a build left the untuned contracts out, no row of the gap lists them either. */
const compiledAlike = (a: Measurement, b: Measurement, defersOthers: boolean): boolean =>
  !a.failure &&
  !b.failure &&
  a.tunedClasses === b.tunedClasses &&
  a.testCode === b.testCode &&
  (defersOthers || a.otherClasses === b.otherClasses);

/** The unbuilt stretches between built thresholds, and whether both ends compiled alike. */
const gapsOf = (built: Built, defersOthers: boolean) =>
  neighbours(built.toSorted(byStrategy))
    .map(([below, above]) => ({
      low: Number(below.strategy),
      high: Number(above.strategy),
      below,
      alike: compiledAlike(below, above, defersOthers),
    }))
    .filter(({ low, high }) => high - low > 1);

/** The next thresholds to build: a grid first, then the middle of each gap whose ends differ. */
export function nextExhaustive(
  min: number,
  max: number,
  built: Built,
  defersOthers: boolean,
): number[] {
  if (built.length === 0) return unique([...range(min, max, FIRST_STEP), max]);
  return gapsOf(built, defersOthers)
    .filter(({ alike }) => !alike)
    .map(({ low, high }) => Math.floor((low + high) / 2));
}

/** Output is a step function of the threshold, so a gap whose ends are alike is flat. */
export const inferGaps = (built: Built, defersOthers: boolean): Measurement[] =>
  gapsOf(built, defersOthers)
    .filter(({ alike }) => alike)
    .flatMap(({ low, high, below }) =>
      range(low + 1, high - 1).map((strategy) => ({ ...below, strategy, inferred: true })),
    );
