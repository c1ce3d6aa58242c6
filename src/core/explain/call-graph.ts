import { memoized, unique } from '../lists.ts';
import { lastSegment } from '../names.ts';
import {
  type Body,
  type ClassCode,
  type EntryPoint,
  type Felts,
  type Origin,
  sierraScaleOf,
} from './class-code.ts';
import { feltsOfClass } from './size-rules.ts';

/** Some of the code of a class. */
export interface Code {
  /** Source functions, each with all its copies. */
  readonly functions?: readonly string[];
  /** Whole entry points, by the names of their wrappers. */
  readonly entryPoints?: readonly string[];
  /** What these wrappers run, without their own code that reads calldata and writes results. */
  readonly entryPointBodies?: readonly string[];
}

export interface Reached extends Felts {
  /** The part of the felts that is constant data or the tables of circuits. */
  readonly data: Felts;
  readonly includes: (code: Code) => boolean;
}

export interface CallGraph {
  /** The felts of the class. */
  readonly whole: Felts;
  /** This code and all that it needs, up to the code that is `removed`. */
  readonly reach: (from: Code, removed?: Code) => Reached;
  /** The same for many starts, each of which stays even if it is among `removed`. */
  readonly reachEach: (from: readonly Code[], removed: Code) => Reached[];
  /** What stays in the class. */
  readonly remaining: (removed: Code) => Felts;
  /** What leaves the class: the removed code, and all that only it reaches. */
  readonly retained: (removed: Code) => Felts;
}

/** An emitted function, a copy that was inlined, the body of an entry point, or some declarations. */
interface Node {
  casm: number;
  sierra: number;
  readonly isData?: boolean;
  next: number[];
}

/** Whether a function that a wrapper calls or inlines is the one behind its entry point. */
export const isBehind = ({ name }: EntryPoint, origin: Origin): boolean =>
  origin.owner !== 'core' && lastSegment(origin.name) === name;

function nodesOf(code: ClassCode, canRemove: (origin: Origin) => boolean) {
  const { functions, declarations, entryPoints } = code;
  const nodes: Node[] = [
    ...functions.map(() => ({ casm: 0, sierra: 0, next: [] })),
    ...declarations.map((declared) => ({ ...declared, next: [] })),
  ];
  const emitted = new Map(functions.map(({ name }, index) => [name, index]));
  /** For each source function, the nodes of all its copies, and those of the emitted ones. */
  const copiesOf = memoized<string, number[]>(() => []);
  const emittedCopiesOf = memoized<string, number[]>(() => []);
  const entryPointBodies = new Map<string, number>();
  const addNode = (caller: number): number => {
    nodes[caller]?.next.push(nodes.length);
    return nodes.push({ casm: 0, sierra: 0, next: [] }) - 1;
  };

  /** `callerOf` gives the node that a call or an inlined copy of a function belongs to. */
  function add(
    body: Body,
    index: number,
    scale: number,
    callerOf: (callee: Origin) => number,
  ): void {
    const node = nodes[index];
    if (!node) return;
    node.casm += body.casmFelts;
    node.sierra += body.sierraFelts * scale;
    for (const declared of body.declarations) node.next.push(functions.length + declared);
    for (const callee of body.calls.flatMap((name) => emitted.get(name) ?? [])) {
      const { origin } = functions[callee]?.body ?? body;
      nodes[callerOf(origin)]?.next.push(callee);
    }
    for (const inner of body.inlined) {
      const caller = callerOf(inner.origin);
      const own = canRemove(inner.origin) ? addNode(caller) : caller;
      if (own !== caller) copiesOf(inner.origin.name).push(own);
      add(inner, own, scale, () => own);
    }
  }

  for (const [index, whole] of functions.entries()) {
    const { name, body, isPart } = whole;
    copiesOf(body.origin.name).push(index);
    if (!isPart) emittedCopiesOf(body.origin.name).push(index);
    const entry = entryPoints.find(({ wrapper }) => wrapper === name);
    const behind = entry ? addNode(index) : index;
    if (entry) entryPointBodies.set(name, behind);
    add(body, index, sierraScaleOf(whole), (callee) =>
      entry && isBehind(entry, callee) ? behind : index,
    );
  }
  for (const node of nodes) node.next = unique(node.next);

  const indexesOf = (some: Code, copies: (name: string) => number[]): number[] => [
    ...(some.functions ?? []).flatMap(copies),
    ...(some.entryPoints ?? []).flatMap((name) => emitted.get(name) ?? []),
    ...(some.entryPointBodies ?? []).flatMap((name) => entryPointBodies.get(name) ?? []),
  ];
  return {
    nodes,
    allOf: (some: Code) => indexesOf(some, copiesOf),
    startsOf: (some: Code) => indexesOf(some, emittedCopiesOf),
  };
}

const [UNSEEN, SEEN, REMOVED] = [0, 1, 2];

/** Inlined copies are removed only for the functions that `canRemove`. With few of those, the graph is smaller and faster. */
export function callGraphOf(
  code: ClassCode,
  canRemove: (origin: Origin) => boolean = () => true,
): CallGraph {
  const { nodes, allOf, startsOf } = nodesOf(code, canRemove);

  function statesWithout(removed: Code): Uint8Array {
    const states = new Uint8Array(nodes.length);
    for (const index of allOf(removed)) states[index] = REMOVED;
    return states;
  }

  function walk(from: Code, states: Uint8Array): Reached {
    const [all, data] = [
      { casm: 0, sierra: 0 },
      { casm: 0, sierra: 0 },
    ];
    const stack = unique(startsOf(from)).filter((index) => states[index] === UNSEEN);
    for (const index of stack) states[index] = SEEN;
    for (let node; (node = nodes[stack.pop() ?? nodes.length]);) {
      all.casm += node.casm;
      all.sierra += node.sierra;
      if (node.isData) {
        data.casm += node.casm;
        data.sierra += node.sierra;
      }
      for (const next of node.next) {
        if (states[next] !== UNSEEN) continue;
        states[next] = SEEN;
        stack.push(next);
      }
    }
    return {
      casm: all.casm,
      sierra: Math.round(all.sierra),
      data: { casm: data.casm, sierra: Math.round(data.sierra) },
      includes: (some) => allOf(some).some((index) => states[index] === SEEN),
    };
  }

  const reach = (from: Code, removed: Code = {}): Reached => walk(from, statesWithout(removed));
  const everything = { entryPoints: code.entryPoints.map(({ wrapper }) => wrapper) };
  const whole = reach(everything);
  const retained = (removed: Code): Felts => {
    const { casm, sierra } = reach(everything, removed);
    return { casm: whole.casm - casm, sierra: whole.sierra - sierra };
  };
  return {
    whole: feltsOfClass(code),
    reach,
    reachEach: (from, removed) => {
      const states = statesWithout(removed);
      return from.map((start) => {
        const own = states.slice();
        for (const index of allOf(start)) own[index] = UNSEEN;
        return walk(start, own);
      });
    },
    retained,
    remaining: (removed) => {
      const { casm, sierra } = retained(removed);
      return { casm: code.size.casmFelts - casm, sierra: code.size.sierraFelts - sierra };
    },
  };
}

export const together = (all: readonly Code[]): Code => ({
  functions: all.flatMap(({ functions = [] }) => functions),
  entryPoints: all.flatMap(({ entryPoints = [] }) => entryPoints),
  entryPointBodies: all.flatMap(({ entryPointBodies = [] }) => entryPointBodies),
});
