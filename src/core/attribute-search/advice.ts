import type { ClassCode, Origin } from '../explain/class-code.ts';
import { feltsOf } from '../limits.ts';
import { editOf } from './edits.ts';
import { candidatesIn } from './candidates.ts';
import type { Advice } from './report.ts';

const MOST = 10;
/** No build checks these, so they must promise this share of the size. */
const MIN_ADVISED_SAVING = 0.005;

/** The functions that have too many copies, and lie in dependencies or in `generated` files. */
export function adviceFor(
  code: readonly ClassCode[],
  tuned: readonly string[],
  generated: readonly string[],
): Advice[] {
  const own = code.filter(({ size }) => tuned.includes(size.path));
  const size = feltsOf(own.map((one) => one.size));
  const isGenerated = ({ owner, file }: Origin): boolean =>
    owner === 'workspace' && generated.includes(file ?? '');
  return candidatesIn(own, tuned)
    .filter(
      ({ origin, to, gain }) =>
        (origin.owner === 'dependency' || isGenerated(origin)) &&
        to === 'never' &&
        gain > MIN_ADVISED_SAVING * size,
    )
    .slice(0, MOST)
    .map((candidate) => ({
      ...editOf(candidate),
      estimatedFelts: Math.round(candidate.gain),
      ...(isGenerated(candidate.origin) && { generated: true }),
    }));
}
