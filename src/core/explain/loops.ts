import { memoized } from '../lists.ts';
import { bodiesOf, callsOf, type ClassCode } from './class-code.ts';

/** Copies for constant arguments, named `f{...}`, are one function: the compiler unrolls a recursion into those. */
export const withoutConstants = (name: string): string => name.replace(/\{(?!closure@).*/, '');

/**
 * The source functions that a loop or a recursion of another function runs, directly or not.
 * An iterator's `map` or `fold` is such a loop, and so its closure is covered too.
 */
export function repeatedFunctions({ functions }: ClassCode): Set<string> {
  const calleesOf = memoized<string, string[]>(() => []);
  const sourcesIn = memoized<string, Set<string>>(() => new Set());
  for (const { name, body } of functions) {
    calleesOf(withoutConstants(name)).push(...callsOf(body).map(withoutConstants));
    for (const { origin } of bodiesOf(body)) sourcesIn(withoutConstants(name)).add(origin.name);
  }

  const repeated = new Set<string>();
  for (const { name, isLoop, body } of functions) {
    const start = withoutConstants(name);
    const reached = new Set(calleesOf(start));
    for (const caller of reached) for (const callee of calleesOf(caller)) reached.add(callee);
    if (!isLoop && !reached.has(start)) continue;
    for (const emitted of [start, ...reached])
      for (const source of sourcesIn(emitted))
        if (source !== body.origin.name) repeated.add(source);
  }
  return repeated;
}
