import { type ContractSize, FIGURES } from '../measurement.ts';

/** The deployable classes that were not tuned, and whose sizes show that the winner changes them. */
export function changedUntuned(
  today: readonly ContractSize[],
  atWinner: readonly ContractSize[],
): ContractSize[] {
  const before = new Map(today.map((size) => [size.path, size]));
  return atWinner.filter((size) => {
    const old = before.get(size.path);
    return old && !size.testOnly && FIGURES.some((figure) => old[figure] !== size[figure]);
  });
}
