import { feltsOf, nearestLimitShare } from '../limits.ts';
import type { ContractSize } from '../measurement.ts';
import { type Options, plannedBuilds } from '../options.ts';

/** A contract under this share of every limit would have to triple to break one. */
const FAR_FROM_LIMITS = 1 / 3;
/** About so many strategies are advised, and are then built a second time, whole. */
const ADVISED = 3;

/**
 * Whether to weigh a package's untuned contracts only at the strategies that are advised. Sizes
 * stand in for build times here, so that the answer is the same on every machine and both paths.
 */
export function worthDeferring(
  tuned: readonly ContractSize[],
  untuned: readonly ContractSize[],
  options: Pick<
    Options,
    'limits' | 'headroom' | 'shard' | 'search' | 'budget' | 'strategies' | 'functions'
  >,
): boolean {
  const { limits, headroom, shard } = options;
  const builds = plannedBuilds(options);
  const share = nearestLimitShare(untuned, limits) ?? 0;
  return (
    // A shard cannot know what will be advised.
    !shard &&
    tuned.length > 0 &&
    share <= FAR_FROM_LIMITS * (1 - headroom / 100) &&
    // A build takes about as long to start as it takes for the tuned contracts.
    (builds - ADVISED) * feltsOf(untuned) > ADVISED * 2 * feltsOf(tuned)
  );
}
