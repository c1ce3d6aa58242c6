import { feltsOf, nearestLimitShare } from '../limits.ts';
import type { ContractSize } from '../measurement.ts';
import { type LimitOptions, plannedBuilds, type SearchOptions } from '../options.ts';

/** A contract under this share of every limit would have to triple to break one. */
const FAR_FROM_LIMITS = 1 / 3;
/** How many strategies usually win. Each winner is built a second time, with all contracts. */
const USUAL_WINNER_COUNT = 3;

/**
 * Whether to measure a package's untuned contracts only at the strategies that win. Sizes
 * take the place of build times here, so that the answer is the same on every machine and both paths.
 */
export function shouldDeferOthers(
  tuned: readonly ContractSize[],
  untuned: readonly ContractSize[],
  options: SearchOptions & LimitOptions,
): boolean {
  const { limits, headroom, shard } = options;
  const builds = plannedBuilds(options);
  const share = nearestLimitShare(untuned, limits) ?? 0;
  return (
    // A shard cannot know which strategies win.
    !shard &&
    tuned.length > 0 &&
    share <= FAR_FROM_LIMITS * (1 - headroom / 100) &&
    // A build takes about as long to start as it takes for the tuned contracts.
    (builds - USUAL_WINNER_COUNT) * feltsOf(untuned) > USUAL_WINNER_COUNT * 2 * feltsOf(tuned)
  );
}
