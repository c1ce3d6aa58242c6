import { bodiesOf, callsOf, type ClassCode, declaredFelts } from '../explain/class-code.ts';
import { sum } from '../lists.ts';
import { countedGain } from './candidates.ts';

// A build gives the size of each emitted function. So edits that reach different emitted functions
// can share one build, and still be told apart.

/** A closure is named after its place, which moves with the copy and with each edit above it. */
const keyOf = (path: string, name: string): string =>
  `${path} ${name.replace(/\{closure@[^}]*\}/g, '{closure}')}`;

export interface Emitted {
  /** The name of its class. */
  readonly path: string;
  readonly felts: number;
  /** The source functions that are in it, or that it calls. */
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
        path: size.path,
        felts: declaredFelts(body) + (twin?.felts ?? 0),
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

export type EmittedByKey = ReadonlyMap<string, Emitted>;

/** The emitted functions that an attribute on this source function changes directly. */
export const reachOf = (name: string, emitted: EmittedByKey): string[] =>
  [...emitted].filter(([, { uses }]) => uses.has(name)).map(([key]) => key);

export const feltsOfKeys = (emitted: EmittedByKey, keys: Iterable<string>): number =>
  sum([...keys].map((key) => emitted.get(key)?.felts ?? 0));

/** The emitted functions that an edit did change. A function that came or went has changed its callers too. */
function changedFunctionsOf(name: string, before: EmittedByKey, after: EmittedByKey): Set<string> {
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
  /** What the tuned classes lose, less `growth`. */
  readonly gain: number;
  /** What the other classes grow by. */
  readonly growth: number;
}

export function effectsOf(
  names: readonly string[],
  before: EmittedByKey,
  after: EmittedByKey,
  tuned: readonly string[],
): Effect[] {
  let effects: Pick<Effect, 'names' | 'keys'>[] = [];
  for (const name of names) {
    const keys = [...changedFunctionsOf(name, before, after)];
    const joined = effects.filter((effect) => keys.some((key) => effect.keys.has(key)));
    effects = [
      ...effects.filter((effect) => !joined.includes(effect)),
      {
        names: [...joined.flatMap((effect) => effect.names), name],
        keys: new Set([...joined.flatMap((effect) => [...effect.keys]), ...keys]),
      },
    ];
  }
  return effects.map((effect) => {
    const gains = new Map<string, number>();
    for (const key of effect.keys) {
      const [old, now] = [before.get(key), after.get(key)];
      const path = (old ?? now)?.path ?? '';
      gains.set(path, (gains.get(path) ?? 0) + (old?.felts ?? 0) - (now?.felts ?? 0));
    }
    const counted = (isTuned: boolean): number =>
      sum(
        [...gains].map(([path, gain]) =>
          tuned.includes(path) === isTuned ? countedGain(isTuned, gain) : 0,
        ),
      );
    return { ...effect, gain: counted(true) + counted(false), growth: -counted(false) };
  });
}

/** Returns the classes, with the emitted functions that have the given keys taken from `source`. */
export const withFunctionsOf = (
  code: readonly ClassCode[],
  source: readonly ClassCode[],
  keys: ReadonlySet<string>,
): ClassCode[] =>
  code.map((one) => {
    const { path } = one.size;
    const others = source.find(({ size }) => size.path === path)?.functions ?? [];
    const functions = [
      ...one.functions.filter(({ name }) => !keys.has(keyOf(path, name))),
      ...others.filter(({ name }) => keys.has(keyOf(path, name))),
    ];
    return { ...one, functions };
  });

/** The classes that a build gave, and the earlier ones for those that it left out. */
export const completed = (
  built: readonly ClassCode[],
  earlier: readonly ClassCode[],
): ClassCode[] =>
  earlier.map((old) => built.find(({ size }) => size.path === old.size.path) ?? old);
