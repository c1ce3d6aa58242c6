import { judge, type Terms } from '../core/judge.ts';
import { uniqueBy } from '../core/lists.ts';
import type { Measurement } from '../core/measurement.ts';
import { advised, rank } from '../core/ranking.ts';
import { allContracts, type Row } from '../core/report.ts';
import { byStrategy, type Strategy } from '../core/strategy.ts';
import { sortedBy } from '../core/text.ts';
import type { Groundwork } from './reference.ts';
import { membersHolding, type Survey } from './survey.ts';
import { type SweepLab, weigh } from './sweep-lab.ts';

/** Adds the contracts of the members that hold no tuned one. */
async function withOthers(
  lab: SweepLab,
  survey: Survey,
  measurement: Measurement,
): Promise<Measurement> {
  const { strategy } = measurement;
  if (measurement.failure) return measurement;
  let classes = await survey.everything();
  if (strategy !== lab.conditions.current) {
    const members = membersHolding(lab, classes).filter((member) => !survey.homes.includes(member));
    const outcome = await weigh(lab, { task: 'other contracts', strategy, members });
    if (!outcome.ok) return { ...measurement, failure: outcome.failure };
    classes = outcome.value;
  }
  const sizes = uniqueBy(
    [...allContracts(measurement), ...classes.map(({ size }) => size)],
    ({ path }) => path,
  );
  return {
    ...measurement,
    otherContracts: sortedBy(sizes.slice(measurement.contracts.length), ({ path }) => path),
  };
}

/**
 * The setting changes every contract of the workspace. So the others are built at each strategy
 * that would be advised, and if one of them does not fit there, the ranking is done again.
 */
export async function settle(
  lab: SweepLab,
  ground: Groundwork,
  measurements: readonly Measurement[],
  terms: Terms,
): Promise<Row[]> {
  const [survey, siblings] = await Promise.all([ground.survey(), ground.siblings()]);
  const sorted = measurements.toSorted(byStrategy);
  const rows = sorted.map((measurement) => judge(measurement, terms));
  const settled = new Set<Strategy>();
  for (;;) {
    // A shard cannot know the winners, and merging builds nothing.
    const due =
      lab.options.shard || siblings?.areTrouble(rows)
        ? rows.map((row) => row.strategy)
        : [lab.conditions.current, ...advised(rank(rows, lab.options.calls))];
    const unsettled = new Set(due.filter((strategy) => !settled.has(strategy)));
    if (unsettled.size === 0) return rows;
    await Promise.all(
      sorted.map(async (measurement, index) => {
        if (!unsettled.has(measurement.strategy)) return;
        settled.add(measurement.strategy);
        const whole = (await siblings?.restore(measurement)) ?? measurement;
        rows[index] = judge(await withOthers(lab, survey, whole), terms);
      }),
    );
  }
}
