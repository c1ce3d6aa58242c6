import { neighbours, range, unique } from './lists.ts';
import type { Measurement } from './measurement.ts';

const FIRST_STEP = 25;

type Built = ReadonlyMap<number, Measurement>;

const compiledAlike = (a: Measurement, b: Measurement): boolean =>
  !a.failure &&
  !b.failure &&
  !!a.output &&
  a.output === b.output &&
  a.otherOutput === b.otherOutput;

/** The unbuilt stretches between built thresholds, and whether both ends compiled alike. */
const gapsOf = (built: Built) =>
  neighbours([...built].sort(([a], [b]) => a - b))
    .filter(([[low], [high]]) => high - low > 1)
    .map(([[low, below], [high, above]]) => ({
      low,
      high,
      below,
      alike: compiledAlike(below, above),
    }));

/** The next thresholds to build: a grid first, then the middle of each gap whose ends differ. */
export function nextExhaustive(min: number, max: number, built: Built): number[] {
  if (built.size === 0) return unique([...range(min, max, FIRST_STEP), max]);
  return gapsOf(built)
    .filter(({ alike }) => !alike)
    .map(({ low, high }) => Math.floor((low + high) / 2));
}

/** Output is a step function of the threshold, so a gap whose ends are alike is flat. */
export const inferGaps = (built: Built): Measurement[] =>
  gapsOf(built)
    .filter(({ alike }) => alike)
    .flatMap(({ low, high, below }) =>
      range(low + 1, high - 1).map((strategy) => ({ ...below, strategy, inferred: true })),
    );
