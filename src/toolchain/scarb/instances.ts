import type { Origin } from '../../core/explain/class-code.ts';
import { memoized } from '../../core/lists.ts';
import type { Frame } from './origins.ts';

// Debug info names an inlined function without its generic arguments. Two copies of it are for
// different types if, at one place in its source, they use different libfuncs or functions.

/** What differs between two copies of one instance too, by where they were inlined. */
const CALL_SITE_LIBFUNCS =
  /^(store_|drop|dup|rename|struct_|enum_init|const_|alloc_local|snapshot_take|bounded_int_|upcast|\w+_const\b)/;

/** For each place and kind of operation, what is used there. */
type Uses = Map<string, Set<string>>;

interface Used {
  readonly frames: readonly Frame[];
  /** As the debug info names it, with its generic arguments. */
  readonly libfunc: string;
}

function usesOf(statements: readonly Used[], depth: number): Uses {
  const uses: Uses = new Map();
  const add = (key: string, value: string): void => {
    uses.set(key, (uses.get(key) ?? new Set<string>()).add(value));
  };
  for (const { frames, libfunc } of statements) {
    const [place = '', inner] = [frames[depth]?.place, frames[depth + 1]];
    if (inner) add(place, inner.origin.name);
    // Constant arguments, in braces, make no other instance.
    if (libfunc.includes('<') && !CALL_SITE_LIBFUNCS.test(libfunc))
      add(`${place} ${libfunc.replace(/<.*/, '')}`, libfunc.replace(/\{.*/, '>'));
  }
  return uses;
}

const conflict = (a: Uses, b: Uses): boolean =>
  [...a].some(([key, values]) => {
    const others = b.get(key);
    return others !== undefined && ![...values].some((value) => others.has(value));
  });

/** Gives the function that numbers the instances of a class's generic functions. */
export function instanceCounter(): (
  origin: Origin,
  statements: readonly Used[],
  depth: number,
) => number {
  const instancesOf = memoized<string, Uses[]>(() => []);
  return (origin, statements, depth) => {
    if (!origin.isGeneric || origin.owner === 'core') return 0;
    const [known, uses] = [instancesOf(origin.name), usesOf(statements, depth)];
    const index = known.findIndex((other) => !conflict(uses, other));
    return index >= 0 ? index : known.push(uses) - 1;
  };
}
