import { rankedGas } from '../sweep/basis.ts';
import type { AttributeEdit } from '../variant.ts';
import { type Builder, ROUND } from './builder.ts';
import { undone, withEdits } from './edits.ts';
import { type Objective, bestOf, compareTrials, growthOfOthers, type Trial } from './trial.ts';

type Group = readonly AttributeEdit[];

/**
 * Gas is one figure for a whole build, so edits are tried in groups, on a trial that has its gas. The
 * best group of a round is kept, and others that gained are tried again on top of it. A group
 * that does worse is halved, unless it left the gas of the tests as it was.
 */
export async function tryInGroups(
  start: Trial,
  groups: readonly Group[],
  builder: Builder,
  objective: Objective,
): Promise<Trial> {
  let best = start;
  const queue = groups.filter((group) => group.length > 0);
  while (builder.left() > 0 && queue.length > 0) {
    const [from, tried] = [best, queue.splice(0, ROUND)];
    const trials = await builder.round(
      tried.map((group) => ({ variant: withEdits(from.variant, group), wants: 'gas' })),
      (trial) =>
        from.growth +
        growthOfOthers(from, trial) -
        Math.min(from.growth, growthOfOthers(trial, from)),
    );
    best = bestOf(from, trials, objective);

    const gained = (trial: Trial): boolean => compareTrials(trial, from, objective) < 0;
    const again = trials.flatMap((trial, index) =>
      gained(trial) && trial !== best ? (tried[index] ?? []) : [],
    );
    if (again.length > 0) queue.unshift(again);
    for (const [index, trial] of trials.entries()) {
      const group = tried[index] ?? [];
      if (
        gained(trial) ||
        group.length < 2 ||
        (objective.goal === 'gas' &&
          rankedGas(trial, objective.basis) === rankedGas(from, objective.basis))
      )
        continue;
      const half = Math.ceil(group.length / 2);
      queue.push(group.slice(0, half), group.slice(half));
    }
  }
  return best;
}

/** Takes back the edits that do not pay for themselves, one by one if the budget allows. */
export function prune(trial: Trial, builder: Builder, objective: Objective): Promise<Trial> {
  const undos = trial.variant.attributes.map(undone);
  const size = Math.ceil(undos.length / Math.max(builder.left() - 1, 1));
  const groups = undos.map((_, index) => undos.slice(index * size, (index + 1) * size));
  return tryInGroups(trial, groups, builder, objective);
}
