import { type Overweight, overweightOf, overweightSchema } from '../core/explain/overweight.ts';
import { nearestMiss } from '../core/limits.ts';
import type { Report } from '../core/report.ts';
import { atStrategy } from '../core/variant.ts';
import { explainVariant } from './explain.ts';
import type { Measurer } from './measure.ts';
import type { Run } from './run.ts';

/** When no strategy fits, one more build shows where the felts of the nearest miss are. */
export async function findOverweight(
  run: Pick<Run, 'project' | 'env' | 'sandbox' | 'contracts'>,
  { tuning, cache }: Pick<Measurer, 'tuning' | 'cache'>,
  { results, shard }: Pick<Report, 'results' | 'shard'>,
): Promise<Overweight | undefined> {
  if (shard || results.some(({ status }) => status === 'ok')) return undefined;
  const miss = nearestMiss(results);
  const breach = miss?.breaches[0];
  if (!miss || !breach) return undefined;

  const key = ['overweight', miss.strategy, breach];
  const known = cache.builds.get(key, overweightSchema);
  if (known) return known;
  const outcome = await explainVariant(run, atStrategy(miss.strategy), tuning.classes, [
    breach.contract,
  ]);
  const explanation = outcome.ok ? outcome.value[0] : undefined;
  if (!explanation) return undefined;
  const overweight = overweightOf(explanation, breach, miss.strategy);
  cache.builds.set(key, overweight);
  return overweight;
}
