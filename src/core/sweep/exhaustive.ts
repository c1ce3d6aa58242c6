import { allAmong } from '../classes.ts';
import { neighbours, range, unique } from '../lists.ts';
import type { Measurement } from '../measurement.ts';
import { byStrategy } from '../strategy.ts';
import { atStrategy } from '../variant.ts';

const FIRST_STEP = 25;

type Built = readonly Measurement[];

const compiledAlike = (a: Measurement, b: Measurement): boolean =>
  !a.failure && !b.failure && allAmong(a.classes, b.classes) && a.testCode === b.testCode;

/** The unbuilt stretches between built thresholds, and whether both ends compiled alike. */
const gapsOf = (built: Built) =>
  neighbours(built.toSorted((a, b) => byStrategy(a.variant, b.variant)))
    .map(([below, above]) => ({
      low: Number(below.variant.strategy),
      high: Number(above.variant.strategy),
      below,
      alike: compiledAlike(below, above),
    }))
    .filter(({ low, high }) => high - low > 1);

/** The next thresholds to build: a grid first, then the middle of each gap whose ends differ. */
export function nextExhaustive(min: number, max: number, built: Built): number[] {
  if (built.length === 0) return unique([...range(min, max, FIRST_STEP), max]);
  return gapsOf(built)
    .filter(({ alike }) => !alike)
    .map(({ low, high }) => Math.floor((low + high) / 2));
}

/** Output is a step function of the threshold, so a gap whose ends are alike is flat. */
export const inferGaps = (built: Built): Measurement[] =>
  gapsOf(built)
    .filter(({ alike }) => alike)
    .flatMap(({ low, high, below }) =>
      range(low + 1, high - 1).map((at) => ({ ...below, variant: atStrategy(at), inferred: true })),
    );
