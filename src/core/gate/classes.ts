import type { Call } from '../calls/calls.ts';
import { contractPathOf } from '../classes.ts';
import { among, unique } from '../lists.ts';
import { FIGURES } from '../measurement.ts';
import { lastSegment } from '../names.ts';
import type { Baseline } from './baseline.ts';

/** The names of the classes that only one side has, or that differ. Without a hash, a class may always differ. */
export function changedClassesOf(base: Baseline, head: Baseline): string[] {
  const [before, after] = [base, head].map(
    ({ contracts }) => new Map(contracts.map((size) => [size.path, size])),
  );
  return unique([...base.contracts, ...head.contracts].map(({ path }) => path)).filter((path) => {
    const [old, now] = [before?.get(path), after?.get(path)];
    return (
      !old?.hash || old.hash !== now?.hash || FIGURES.some((figure) => old[figure] !== now[figure])
    );
  });
}

/** Returns a test of whether a call may be one of these classes. A call can have only the name of its contract. */
export function isCallOf(classes: readonly string[]): (call: Call) => boolean {
  const isNamed = among(classes.map(contractPathOf).flatMap((path) => [path, lastSegment(path)]));
  return ({ contract }) => isNamed(contract);
}
