import { memoize } from 'es-toolkit';

export { sum, uniq as unique, uniqBy as uniqueBy } from 'es-toolkit';

/** A test for membership in a list, which stays fast if the list is long. */
export function among<T>(items: Iterable<T>): (item: T) => boolean {
  const set = new Set(items);
  return (item) => set.has(item);
}

/** The items of each key, in the order that they came. */
export function groupBy<T>(items: Iterable<T>, key: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(key(item));
    if (group) group.push(item);
    else groups.set(key(item), [item]);
  }
  return groups;
}

/** Each item with the one after it. */
export const neighbours = <T>(items: readonly T[]): [T, T][] =>
  items.slice(1).map((item, index) => [items[index] as T, item]);

export const least = <T>(items: readonly T[], compare: (a: T, b: T) => number): T | undefined =>
  items.reduce<T | undefined>(
    (best, item) => (best === undefined || compare(item, best) < 0 ? item : best),
    undefined,
  );

/** From `first` to `last`, both included where the step lands on them. */
export const range = (first: number, last: number, step = 1): number[] =>
  Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, i) => first + i * step);

/** Work that runs beside what follows. A failure is thrown where the work is awaited. */
export function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** Computes once for each key. */
export const memoized: <K, V>(compute: (key: K) => V) => (key: K) => V = memoize;

/** Computes at the first call, and gives that result ever after. */
export function once<T>(compute: () => T): () => T {
  const result = memoized<null, T>(compute);
  return () => result(null);
}
