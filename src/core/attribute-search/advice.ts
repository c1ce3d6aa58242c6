import { type ClassCode, weightOf } from '../explain/class-code.ts';
import { sum } from '../lists.ts';
import { editOf, movesIn } from './moves.ts';
import type { Advice } from './report.ts';

const MOST = 10;
/** No build checks these, so they must promise this share of the size. */
const WORTH_ASKING = 0.005;

/** The functions of dependencies that stand in too many copies. */
export function adviceFor(code: readonly ClassCode[]): Advice[] {
  const size = sum(code.flatMap(({ functions }) => functions).map(({ body }) => weightOf(body)));
  return movesIn(code)
    .filter(
      ({ origin, to, gain }) =>
        origin.owner === 'dependency' && to === 'never' && gain > WORTH_ASKING * size,
    )
    .slice(0, MOST)
    .map((move) => ({ ...editOf(move), estimatedFelts: Math.round(move.gain) }));
}
