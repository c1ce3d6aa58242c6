import { bodiesOf, type ClassCode, weightOf } from '../explain/class-code.ts';
import { sum } from '../lists.ts';
import { callsOf } from './moves.ts';

// A build gives the size of each emitted function. So edits that reach different emitted functions
// can share one build, and still be told apart.

/** A closure is named after its place, which moves with the copy and with each edit above it. */
const keyOf = (path: string, name: string): string =>
  `${path} ${name.replace(/\{closure@[^}]*\}/g, '{closure}')}`;

export interface Emitted {
  readonly weight: number;
  /** The source functions that stand in it, or that it calls. */
  readonly uses: ReadonlySet<string>;
  readonly callees: ReadonlySet<string>;
}

/** The emitted functions of all classes, by a key that stays the same from build to build. */
export function emittedIn(code: readonly ClassCode[]): Map<string, Emitted> {
  const emitted = new Map<string, Emitted>();
  for (const { size, functions } of code) {
    const origins = new Map(functions.map(({ name, body }) => [name, body.origin.name]));
    for (const { name, body } of functions) {
      const [key, calls] = [keyOf(size.path, name), callsOf(body)];
      const twin = emitted.get(key);
      emitted.set(key, {
        weight: weightOf(body) + (twin?.weight ?? 0),
        uses: new Set([
          ...(twin?.uses ?? []),
          ...bodiesOf(body).map(({ origin }) => origin.name),
          ...calls.flatMap((callee) => origins.get(callee) ?? []),
        ]),
        callees: new Set([
          ...(twin?.callees ?? []),
          ...calls.map((call) => keyOf(size.path, call)),
        ]),
      });
    }
  }
  return emitted;
}

type EmittedByKey = ReadonlyMap<string, Emitted>;

/** The emitted functions that an attribute on this source function changes directly. */
export const reachOf = (name: string, emitted: EmittedByKey): string[] =>
  [...emitted].filter(([, { uses }]) => uses.has(name)).map(([key]) => key);

export const weightIn = (emitted: EmittedByKey, keys: Iterable<string> = emitted.keys()): number =>
  sum([...keys].map((key) => emitted.get(key)?.weight ?? 0));

/** What it did change: a function that came or went has changed its callers too. */
function spreadOf(name: string, before: EmittedByKey, after: EmittedByKey): Set<string> {
  const keys = new Set([...reachOf(name, before), ...reachOf(name, after)]);
  const cameOrWent = (key: string): boolean => before.has(key) !== after.has(key);
  for (const key of keys) {
    for (const emitted of [before, after]) {
      for (const callee of emitted.get(key)?.callees ?? [])
        if (cameOrWent(callee)) keys.add(callee);
      if (!cameOrWent(key)) continue;
      for (const [caller, { callees }] of emitted) if (callees.has(key)) keys.add(caller);
    }
  }
  return keys;
}

export interface Effect {
  /** The source functions whose edits cannot be told apart. */
  readonly names: readonly string[];
  readonly keys: ReadonlySet<string>;
  readonly gain: number;
}

export function effectsOf(
  names: readonly string[],
  before: EmittedByKey,
  after: EmittedByKey,
): Effect[] {
  let effects: Omit<Effect, 'gain'>[] = [];
  for (const name of names) {
    const keys = [...spreadOf(name, before, after)];
    const joined = effects.filter((effect) => keys.some((key) => effect.keys.has(key)));
    effects = [
      ...effects.filter((effect) => !joined.includes(effect)),
      {
        names: [...joined.flatMap((effect) => effect.names), name],
        keys: new Set([...joined.flatMap((effect) => [...effect.keys]), ...keys]),
      },
    ];
  }
  return effects.map((effect) => ({
    ...effect,
    gain: weightIn(before, effect.keys) - weightIn(after, effect.keys),
  }));
}

/** The classes that a build would give without the edits that changed `keys`. */
export const withoutEffects = (
  before: readonly ClassCode[],
  after: readonly ClassCode[],
  keys: ReadonlySet<string>,
): ClassCode[] =>
  after.map(({ size, functions }) => {
    const earlier = before.find((code) => code.size.path === size.path)?.functions ?? [];
    return {
      size,
      functions: [
        ...functions.filter(({ name }) => !keys.has(keyOf(size.path, name))),
        ...earlier.filter(({ name }) => keys.has(keyOf(size.path, name))),
      ],
    };
  });
