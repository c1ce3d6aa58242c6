import { usageError } from '../core/errors.ts';
import { range, sum, unique } from '../core/lists.ts';
import { compareStrategies, type Strategy } from '../core/strategy.ts';
import { USUAL_MAX } from '../core/sweep/high-thresholds.ts';
import { grouped } from '../core/text.ts';
import type { Settings } from './values.ts';

const MOST_THRESHOLDS = 10_000;

/** Counted before any list is made, so that a huge range is refused at once. */
function requireFew(count: number): void {
  if (count <= MOST_THRESHOLDS) return;
  throw usageError(
    `That is ${grouped(count)} thresholds, more than the limit of ${grouped(MOST_THRESHOLDS)}.`,
    'Narrow the range, raise --step, or use --search refine.',
  );
}

function thresholdsOf({
  'min-threshold': min = 0,
  'max-threshold': max = USUAL_MAX,
  step = 25,
  search,
}: Settings): number[] {
  if (min > max) {
    throw usageError(
      `--min-threshold (${min}) is above --max-threshold (${max}).`,
      'Lower the first, or raise the second.',
    );
  }
  if (search === 'refine') return unique([min, max]);
  const stride = search === 'exhaustive' ? 1 : step;
  requireFew(Math.floor((max - min) / stride) + 1);
  return range(min, max, stride);
}

/** The shards of a sweep, and an exhaustive search, need a range that is fixed beforehand. */
export const hasOpenRange = (settings: Settings): boolean =>
  settings.search !== 'exhaustive' &&
  (['thresholds', 'min-threshold', 'max-threshold', 'step', 'shard'] as const).every(
    (name) => settings[name] === undefined,
  );

/** What to measure beside the current setting, in row order. */
export function strategiesOf(settings: Settings): Strategy[] {
  const spans = settings.thresholds;
  if (!spans) return [...thresholdsOf(settings), 'default', 'avoid'];
  requireFew(sum(spans.map((span) => (typeof span === 'string' ? 0 : span.last - span.first + 1))));
  const strategies = spans.flatMap((span): Strategy[] =>
    typeof span === 'string' ? [span] : range(span.first, span.last),
  );
  return unique(strategies).sort(compareStrategies);
}
