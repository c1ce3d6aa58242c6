import { findBreaches, type Limits } from '../limits.ts';
import { sum } from '../lists.ts';
import type { ClassCode, Felts } from './class-code.ts';

export interface SizeRules {
  readonly limits: Limits;
  readonly headroom: number;
}

export const added = (all: readonly Felts[]): Felts => ({
  casm: sum(all.map(({ casm }) => casm)),
  sierra: sum(all.map(({ sierra }) => sierra)),
});

export const without = (whole: Felts, part: Felts): Felts => ({
  casm: whole.casm - part.casm,
  sierra: whole.sierra - part.sierra,
});

export const feltsOfClass = ({ size }: ClassCode): Felts => ({
  casm: size.casmFelts,
  sierra: size.sierraFelts,
});

/** By how much of its limits the class would be over with these felts, or 0. Bytes are taken to follow felts. */
export function excessOf({ size }: ClassCode, { casm, sierra }: Felts, rules: SizeRules): number {
  const abi = size.abiCharacters ?? 0;
  const projected = {
    ...size,
    casmFelts: casm,
    sierraFelts: sierra,
    casmBytes: (size.casmBytes * casm) / size.casmFelts,
    sierraBytes: abi + ((size.sierraBytes - abi) * sierra) / size.sierraFelts,
  };
  const breaches = findBreaches([projected], rules.limits, rules.headroom);
  return sum(breaches.map(({ excess, limit }) => excess / Math.max(limit, 1)));
}

/** Which kinds of felts the class has too many of. The cost of declaring counts both. */
export function brokenUnits({ size }: ClassCode, rules: SizeRules): Record<keyof Felts, boolean> {
  const figures = findBreaches([size], rules.limits, rules.headroom).map(({ figure }) => figure);
  return {
    casm: figures.some((figure) => !figure.startsWith('sierra')),
    sierra: figures.some((figure) => !figure.startsWith('casm')),
  };
}
