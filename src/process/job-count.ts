import type { Machine } from './machine.ts';

/** The memory that a 40,000-line project takes. It is assumed for each kind of job until one has been measured. */
const ASSUMED_PEAK = 3.5e9;
/** Other thresholds can take more than the one that was measured. */
const MARGIN = 1.2;

/** How many jobs the machine can run at once, by the memory that each kind of job has taken. */
export function jobCounter({ cores, memory }: Machine) {
  /** Undefined for a kind that is waiting or running, and has not ended yet. */
  const peaks = new Map<string, number | undefined>();
  return {
    expect(kind: string): void {
      if (!peaks.has(kind)) peaks.set(kind, undefined);
    },
    record(kind: string, bytes: number): void {
      peaks.set(kind, Math.max(bytes, peaks.get(kind) ?? 0));
    },
    count(): number {
      const known = [...peaks.values()].map((bytes) => bytes ?? ASSUMED_PEAK);
      const peak = known.length > 0 ? Math.max(...known) : ASSUMED_PEAK;
      return Math.max(1, Math.min(cores, Math.floor(memory / (peak * MARGIN))));
    },
  };
}
