import type { AttributeEdit } from '../variant.ts';
import { withEdits } from './moves.ts';
import { type Aim, type Builder, compareTrials, type Trial } from './trial.ts';

/**
 * Gas is one figure for a whole build, so edits are tried in groups. A group that does better is
 * kept, and one that does worse is halved, unless it left the gas of the tests as it was.
 */
export async function tryInGroups(
  start: Trial,
  groups: readonly (readonly AttributeEdit[])[],
  builder: Builder,
  aim: Aim,
): Promise<Trial> {
  let best = start;
  const queue = groups.filter((group) => group.length > 0);
  for (let group; builder.left() > 0 && (group = queue.shift());) {
    const trial = await builder.build(withEdits(best.variant, group));
    if (trial && compareTrials(trial, best, aim) < 0) best = trial;
    else if (group.length > 1 && (aim.goal !== 'gas' || trial?.gas !== best.gas)) {
      const half = Math.ceil(group.length / 2);
      queue.push(group.slice(0, half), group.slice(half));
    }
  }
  return best;
}
