import { canonicalJson } from '../text.ts';
import type { Variant } from '../variant.ts';
import type { Trial } from './trial.ts';

/** Builds in a round run side by side. It is fixed, so that the result never depends on the job count. */
export const ROUND = 4;

export interface BuildRequest {
  readonly variant: Variant;
  /** `sizes` of the tuned classes; their `code`; or `gas`, for which every class is built. */
  readonly wants: 'sizes' | 'code' | 'gas';
  /** Untuned classes to build too. */
  readonly also?: readonly string[];
}

export type BuildTrial = (request: BuildRequest) => Promise<Omit<Trial, 'growth'>>;

/** Builds variants while it has builds left. */
export interface Builder {
  readonly left: () => number;
  /** Builds a round. What the budget does not cover is left off the end. `growthOf` gives a trial's growth. */
  readonly round: (
    requests: readonly BuildRequest[],
    growthOf: (trial: Omit<Trial, 'growth'>, index: number) => number,
  ) => Promise<Trial[]>;
}

/**
 * Nothing is built twice. `trials` lists all that were built, in the order in which they were asked
 * for. The `swept` trials, which were built for `wants`, count against the budget too.
 */
export function openBuilder(
  build: BuildTrial,
  budget: number,
  swept: readonly Trial[],
  wants: BuildRequest['wants'],
): Builder & { readonly trials: readonly Trial[] } {
  const built = new Map<string, ReturnType<BuildTrial>>(
    swept.map((trial) => [
      canonicalJson({ variant: trial.variant, wants }),
      Promise.resolve(trial),
    ]),
  );
  const trials = [...swept];
  return {
    trials,
    left: () => budget - built.size,
    async round(requests, growthOf) {
      const building: { trial: ReturnType<BuildTrial>; isNew: boolean }[] = [];
      for (const request of requests) {
        const key = canonicalJson(request);
        const earlier = built.get(key);
        if (!earlier && built.size >= budget) break;
        const trial = earlier ?? build(request);
        built.set(key, trial);
        building.push({ trial, isNew: !earlier });
      }
      const done = (await Promise.all(building.map(({ trial }) => trial))).map((trial, index) => ({
        ...trial,
        growth: trial.failure ? 0 : growthOf(trial, index),
      }));
      trials.push(...done.filter((_, index) => building[index]?.isNew));
      return done;
    },
  };
}

/** The same builder, which keeps some of its builds for later. */
export function reserving(builder: Builder, kept: number): Builder {
  const left = (): number => Math.max(0, builder.left() - kept);
  return {
    left,
    round: (requests, growthOf) => builder.round(requests.slice(0, left()), growthOf),
  };
}

/** The same builder, with only a share of the builds that it has left. */
export const withBudgetShare = (builder: Builder, share: number): Builder =>
  reserving(builder, Math.floor(builder.left() * (1 - share)));
