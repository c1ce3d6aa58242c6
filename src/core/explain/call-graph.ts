import { unique, uniqueBy } from '../lists.ts';
import {
  bodiesOf,
  type Body,
  callsOf,
  type ClassCode,
  type EmittedFunction,
  feltsIn,
} from './class-code.ts';

/** CASM felts are exact. Sierra felts are an estimate, since Sierra is packed over the whole class. */
export interface Felts {
  readonly casm: number;
  readonly sierra: number;
}

/** An emitted function or a constant, and the nodes that it needs. */
interface Node extends Felts {
  readonly edges: readonly number[];
}

/** What is taken out of a class. */
export interface Removed {
  /** Source functions, each with all its copies, inlined ones too. */
  readonly functions?: readonly string[];
  /** By their wrappers. */
  readonly entryPoints?: readonly string[];
  readonly panicText?: boolean;
}

export interface CallGraph {
  /** What these emitted functions need, themselves included. */
  readonly reach: (from: readonly string[], removed?: Removed) => Felts;
  /** What stays in the class. */
  readonly remaining: (removed: Removed) => Felts;
  /** The CASM felts that leave the class: those of what is removed, and of all that only it reaches. */
  readonly retained: (removed: Removed) => number;
}

export function callGraphOf({ functions, entryPoints, size }: ClassCode): CallGraph {
  const indexes = new Map(functions.map(({ name }, index) => [name, index]));
  const constants = uniqueBy(
    functions.flatMap((emitted) => emitted.constants),
    ({ id }) => id,
  );
  const constantIndexes = new Map(constants.map(({ id }, index) => [id, functions.length + index]));

  function nodeOf({ body, constants: own, panicText }: EmittedFunction, removed: Removed): Node {
    const stays = ({ origin }: Body): boolean => !removed.functions?.includes(origin.name);
    const calls = callsOf(body, stays);
    if (removed.panicText)
      for (const callee of panicText.calls) calls.splice(calls.indexOf(callee), 1);
    return {
      casm: feltsIn(body, 'casmFelts', stays) - (removed.panicText ? panicText.casmFelts : 0),
      sierra: feltsIn(body, 'sierraFelts', stays),
      edges: [
        ...unique(calls).flatMap((callee) => indexes.get(callee) ?? []),
        ...own.flatMap(({ id }) => constantIndexes.get(id) ?? []),
      ],
    };
  }

  const whole: Node[] = [
    ...functions.map((emitted) => nodeOf(emitted, {})),
    ...constants.map(({ casmFelts }) => ({ casm: casmFelts, sierra: 0, edges: [] })),
  ];
  /** For each source function, the emitted functions that contain it. */
  const places = new Map<string, Set<number>>();
  for (const [index, { body }] of functions.entries())
    for (const { origin } of bodiesOf(body))
      places.set(origin.name, (places.get(origin.name) ?? new Set<number>()).add(index));

  /** The nodes that differ from the whole class's. One that is gone is null. */
  function changedNodes(removed: Removed): Map<number, Node | null> {
    const touched = removed.panicText
      ? functions.keys()
      : (removed.functions ?? []).flatMap((name) => [...(places.get(name) ?? [])]);
    const changed = new Map<number, Node | null>();
    for (const index of touched) {
      const emitted = functions[index];
      if (!emitted || changed.has(index)) continue;
      changed.set(
        index,
        removed.functions?.includes(emitted.body.origin.name) ? null : nodeOf(emitted, removed),
      );
    }
    return changed;
  }

  function reach(from: readonly string[], removed: Removed = {}): Felts {
    const changed = changedNodes(removed);
    const seen = new Uint8Array(whole.length);
    const stack = from.flatMap((name) => indexes.get(name) ?? []);
    let [casm, sierra] = [0, 0];
    for (let index; (index = stack.pop()) !== undefined;) {
      if (seen[index]) continue;
      seen[index] = 1;
      const node = changed.has(index) ? changed.get(index) : whole[index];
      if (!node) continue;
      casm += node.casm;
      sierra += node.sierra;
      for (const next of node.edges) if (!seen[next]) stack.push(next);
    }
    return { casm, sierra };
  }

  const wrappers = entryPoints.map(({ wrapper }) => wrapper);
  const all = reach(wrappers);
  /** Scales the estimates, so that those of the whole class add up to its Sierra felts. */
  const scaled = ({ casm, sierra }: Felts): Felts => ({
    casm,
    sierra: Math.round((sierra * size.sierraFelts) / Math.max(all.sierra, 1)),
  });
  const remaining = (removed: Removed): Felts => {
    const { casm, sierra } = reach(
      wrappers.filter((name) => !removed.entryPoints?.includes(name)),
      removed,
    );
    // What no call leads to, such as the tables of a circuit, stays.
    return scaled({ casm: casm + size.casmFelts - all.casm, sierra });
  };
  return {
    reach: (from, removed) => scaled(reach(from, removed)),
    remaining,
    retained: (removed) => size.casmFelts - remaining(removed).casm,
  };
}
