import type { Measurement } from '../../core/measurement.ts';
import type { Row } from '../../core/report.ts';
import type { Strategy } from '../../core/strategy.ts';
import { type Ranking, winnersOf } from '../../core/sweep/ranking.ts';
import { checkBuildShortcuts } from '../measurer/confirm.ts';
import type { Measurer } from '../measurer/measurer.ts';
import { deferredClasses } from '../measurer/row-classes.ts';
import type { Run } from '../run.ts';
import type { MeasuredRow } from './search.ts';

/**
 * Compares the current setting and each winner with an ordinary build of the whole workspace. If a
 * winner fails or does not fit there, the next best is tried. Undefined if a shortcut was dropped.
 */
export async function confirmWinners(
  run: Run,
  measurer: Measurer,
  found: readonly MeasuredRow[],
  ranking: Ranking,
  withRow: (measurement: Measurement) => Promise<MeasuredRow>,
): Promise<MeasuredRow[] | undefined> {
  const { current, tuning } = measurer;
  const deferred = deferredClasses(run, current.classes, tuning);
  const results = new Map(found.map((result) => [result.row.strategy, result]));
  const done = new Set<Strategy>();

  async function confirm({ measurement, row }: MeasuredRow): Promise<boolean> {
    // A winner is built, even where its neighbours show what it will give.
    const built = measurement.inferred ? await measurer.row(measurement.variant) : measurement;
    const confirmed = built.failure ? built : await measurer.confirm(built);
    if (confirmed) results.set(row.strategy, await withRow(confirmed));
    return confirmed !== undefined;
  }

  /** A deferred contract that has failed or broken a limit at one strategy may do so at any. */
  const deferredIsAtFault = ({ strategy, failure, breaches }: Row): boolean =>
    (deferred.length > 0 && failure !== undefined && done.has(strategy)) ||
    breaches.some(({ contract }) => deferred.includes(contract));

  for (;;) {
    const rows = [...results.values()].map(({ row }) => row);
    const everyRow = rows.some(deferredIsAtFault);
    const winners = [ranking.current, ...winnersOf(rows, ranking)];
    const due = found.filter(
      ({ row: { strategy }, measurement }) =>
        !done.has(strategy) && ((everyRow && !measurement.dropped) || winners.includes(strategy)),
    );
    if (due.length === 0) break;
    for (const { row } of due) done.add(row.strategy);
    if ((await Promise.all(due.map(confirm))).includes(false)) return undefined;
  }
  const measurements = found.map(({ measurement }) => measurement);
  const areRight = await checkBuildShortcuts(run, current, measurements);
  return areRight ? [...results.values()] : undefined;
}
