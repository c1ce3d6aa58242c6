import { unique } from '../core/lists.ts';
import type { Report, Row } from '../core/report.ts';
import type { Strategy } from '../core/strategy.ts';
import { advised, rank } from '../core/sweep/ranking.ts';
import { type LimitsAndWeights, toRow } from '../core/sweep/rows.ts';
import { atStrategy } from '../core/variant.ts';
import type { Measurer } from './measure.ts';
import type { Found } from './search.ts';

type Ranking = Pick<Report, 'current' | 'calls' | 'runner' | 'shard'>;

/** Starts the builds that would confirm the smallest of these rows. They decide nothing yet. */
export function confirmAhead(
  { buildAhead }: Pick<Measurer, 'buildAhead'>,
  found: readonly Found[],
  ranking: Ranking,
): void {
  const { best } = rank(
    found.map(({ row }) => row),
    ranking,
  );
  const smallest = found.find(({ row }) => row.strategy === best.size)?.measurement;
  if (smallest) buildAhead(atStrategy(smallest.strategy), smallest);
}

/** One row for each way of building that no confirmed row has tried. */
function samples(found: readonly Found[], confirmed: ReadonlySet<Strategy>): Found[] {
  const tried = new Set(
    found.flatMap(({ measurement: { strategy, shortcuts, inferred } }) =>
      confirmed.has(strategy) && !inferred ? shortcuts : [],
    ),
  );
  return found.filter(({ measurement: { shortcuts, inferred } }) => {
    const isNew = !inferred && shortcuts.some((name) => !tried.has(name));
    if (isNew) for (const name of shortcuts) tried.add(name);
    return isNew;
  });
}

/**
 * Holds the current setting and each strategy that would be advised against ordinary builds of the
 * whole workspace. If a contract does not fit there, the next best is tried. Gives nothing if a
 * shortcut was wrong, and the search is to be made again.
 */
export async function confirmWinners(
  { measure, confirm, holds, tuning }: Pick<Measurer, 'measure' | 'confirm' | 'holds' | 'tuning'>,
  found: readonly Found[],
  terms: LimitsAndWeights,
  ranking: Ranking,
): Promise<Row[] | undefined> {
  const deferred = tuning.classes
    .filter(({ member }) => tuning.defersOthers && member === tuning.tunedMembers[0]?.name)
    .map(({ size }) => size.path)
    .filter((name) => !tuning.tunedContracts.includes(name));
  const confirmed = new Set<Strategy>();
  let rows = found.map(({ row }) => row);
  for (;;) {
    // A deferred contract that has once failed or broken a limit may do so at any strategy.
    const everywhere =
      deferred.length > 0 &&
      rows.some(
        ({ strategy, failure, breaches }) =>
          (failure && confirmed.has(strategy)) ||
          breaches.some(({ contract }) => deferred.includes(contract)),
      );
    const wanted = everywhere
      ? rows.map(({ strategy }) => strategy)
      : [ranking.current, ...advised(rows, ranking)];
    const due = new Set(unique(wanted).filter((strategy) => !confirmed.has(strategy)));
    if (due.size === 0) return rows;
    for (const strategy of due) confirmed.add(strategy);

    const sampling = samples(found, confirmed).map(({ measurement }) =>
      holds(atStrategy(measurement.strategy), measurement),
    );
    const confirming = found.map(async ({ measurement }, index) => {
      if (!due.has(measurement.strategy)) return rows[index];
      const variant = atStrategy(measurement.strategy);
      // What is advised is built, even where its neighbours show what it will give.
      const built = measurement.inferred ? (await measure(variant, true)).measurement : measurement;
      const whole = await confirm(variant, built);
      return whole && toRow(whole, terms);
    });
    const [held, next] = await Promise.all([Promise.all(sampling), Promise.all(confirming)]);
    rows = next.filter((row) => row !== undefined);
    if (held.includes(false) || rows.length < found.length) return undefined;
  }
}
