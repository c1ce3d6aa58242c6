import { nameOf } from '../../core/classes.ts';
import type { Report, Row } from '../../core/report.ts';
import type { Strategy } from '../../core/strategy.ts';
import { winnersOf } from '../../core/sweep/ranking.ts';
import { type Checked, checkSamples, confirm, confirmed } from '../confirm.ts';
import type { Measure, Needs } from '../measure.ts';
import type { MeasuredRow, SweepPlan } from './search.ts';

type Ranking = Pick<Report, 'current' | 'calls' | 'runner' | 'shard'>;

interface ConfirmPlan extends Pick<SweepPlan, 'toRow'> {
  readonly measure: Measure;
  /** What each row measured. */
  readonly needs: Needs;
  readonly allMembers: readonly string[];
}

/**
 * Holds the current setting and each winner against a cold build of the whole workspace. If a
 * contract does not fit there, the next best is tried.
 */
export async function confirmWinners(
  found: readonly MeasuredRow[],
  ranking: Ranking,
  { measure, needs, allMembers, toRow }: ConfirmPlan,
): Promise<Checked<Row[]>> {
  const { known = [], members, only } = needs;
  const leftOut = known
    .filter((built) => only && members.includes(built.member) && !only.includes(nameOf(built)))
    .map(nameOf);
  const rows = new Map(found.map(({ row }) => [row.strategy, row]));
  const done = new Set<Strategy>();

  async function confirmRow({ measurement }: MeasuredRow): Promise<Checked<unknown>> {
    // A winner is built, even where its neighbours show what it will give.
    const quick = measurement.inferred ? await measure(measurement.variant, needs) : measurement;
    const checked = quick.failure
      ? confirmed(quick)
      : await confirm(measure, quick, { known, members: allMembers });
    if (checked.kind === 'confirmed') rows.set(quick.variant.strategy, await toRow(checked.value));
    return checked;
  }

  for (;;) {
    // A contract that the rows left out, and that has once failed or broken a limit, may do so anywhere.
    const everywhere = [...rows.values()].some(
      ({ strategy, failure, breaches }) =>
        (leftOut.length > 0 && failure && done.has(strategy)) ||
        breaches.some(({ contract }) => leftOut.includes(contract)),
    );
    const winners = [ranking.current, ...winnersOf([...rows.values()], ranking)];
    const due = found.filter(
      ({ row: { strategy } }) => !done.has(strategy) && (everywhere || winners.includes(strategy)),
    );
    if (due.length === 0) return confirmed([...rows.values()]);
    for (const { row } of due) done.add(row.strategy);

    const all = found.map(({ measurement }) => measurement);
    const checked = all.filter(
      ({ variant, failure, inferred }) => done.has(variant.strategy) && !failure && !inferred,
    );
    const checks = await Promise.all([
      ...due.map(confirmRow),
      checkSamples(measure, all, checked, known),
    ]);
    const wrong = checks.find((outcome) => outcome?.kind === 'wrong shortcut');
    if (wrong) return wrong;
  }
}
