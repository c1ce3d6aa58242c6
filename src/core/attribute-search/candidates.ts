import type { ClassCode, Origin } from '../explain/class-code.ts';
import { sum } from '../lists.ts';
import { sortedBy } from '../text.ts';
import type { Attribute } from '../variant.ts';
import { type Estimate, estimateAlways, estimateNever, type Use, usesIn } from './estimates.ts';

/** A change of one function's attribute, with what it is expected to save. */
export interface EditCandidate extends Estimate {
  readonly origin: Origin;
  readonly to: Attribute;
  /** The untuned classes that contain the function. */
  readonly others: readonly string[];
}

/** What the search may touch. */
export interface Targets {
  /** The names of the tuned classes. */
  readonly tuned: readonly string[];
  readonly mayEdit: (origin: Origin) => boolean;
}

/** A gain counts only in a tuned class, and a loss in any. */
export const countedGain = (isTuned: boolean, gain: number): number =>
  isTuned ? gain : Math.min(0, gain);

type PlacedUse = Use & { readonly path: string; readonly isTuned: boolean };

function candidatesOf(origin: Origin, uses: readonly PlacedUse[]): EditCandidate[] {
  const others = uses.filter(({ isTuned }) => !isTuned).map(({ path }) => path);
  const changeTo = (to: Attribute, estimate: (use: Use) => Estimate): EditCandidate => {
    const estimates = uses.map((use) => ({ ...use, ...estimate(use) }));
    return {
      origin,
      to,
      others,
      gain: sum(estimates.map(({ isTuned, gain }) => countedGain(isTuned, gain))),
      doubt: sum(estimates.map(({ isTuned, doubt }) => (isTuned ? doubt : 0))),
    };
  };
  const tuned = uses.filter(({ isTuned }) => isTuned);
  const hasCopies = tuned.some(({ inlined, emitted }) => inlined.length > 0 || emitted.length > 1);
  const isCalled = tuned.some(({ emitted }) => emitted.length > 0);
  const isRecursive = uses.some(({ emitted }) => emitted.some(({ recursive }) => recursive));
  const isInlinedByHand = origin.attribute === 'always' || origin.attribute === 'hint';
  // Taking an attribute away comes first, so that it wins where another attribute does no better.
  const candidates = [
    isInlinedByHand && hasCopies && changeTo('none', estimateNever),
    origin.attribute === 'never' && isCalled && changeTo('none', estimateAlways),
    hasCopies && changeTo('never', estimateNever),
    isCalled && !isRecursive && changeTo(origin.takesAlways ? 'always' : 'hint', estimateAlways),
  ];
  return candidates
    .filter((candidate) => candidate !== false)
    .filter(({ to }) => to !== origin.attribute);
}

/** Every change that could alter the tuned classes, the most promising first. */
export function candidatesIn(
  code: readonly ClassCode[],
  tuned: readonly string[],
): EditCandidate[] {
  const all = new Map<string, PlacedUse[]>();
  for (const one of code) {
    const { path } = one.size;
    for (const use of usesIn(one)) {
      if (use.origin.owner === 'core') continue;
      all.set(use.origin.name, [
        ...(all.get(use.origin.name) ?? []),
        { ...use, path, isTuned: tuned.includes(path) },
      ]);
    }
  }
  return sortedBy(all, ([name]) => name)
    .flatMap(([, uses]) => (uses[0] ? candidatesOf(uses[0].origin, uses) : []))
    .sort((a, b) => b.gain - a.gain);
}
