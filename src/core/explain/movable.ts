import { sum, uniqueBy } from '../lists.ts';
import { lastSegment } from '../names.ts';
import type { Removed } from './call-graph.ts';
import {
  bodiesOf,
  type CallData,
  callsOf,
  type ClassCode,
  type EntryPoint,
  type Origin,
} from './class-code.ts';

/** A function or an entry point that could go into another class. */
export interface Movable {
  readonly kind: 'function' | 'entryPoint';
  readonly name: string;
  readonly origin: Origin;
  /** Its emitted functions. */
  readonly emitted: readonly string[];
  /** Of the instance that passes most. */
  readonly data: CallData;
  readonly inLoop: boolean;
  /** An upper estimate of the CASM felts that a library call to it adds to each of the two classes. */
  readonly callFelts: number;
  /** How much work and gas the move takes, where 1 is a move at its easiest. */
  readonly effort: number;
}

/** The system call and its errors, and then the `Serde` code of each number and each array. */
const callFeltsOf = ({ values, arrays }: CallData): number => 200 + 25 * values + 100 * arrays;

/** The emitted functions that a loop calls, directly or not. */
function calledInLoops({ functions }: ClassCode): Set<string> {
  const bodies = new Map(functions.map(({ name, body }) => [name, body]));
  const reached = new Set(
    functions.filter(({ isLoop }) => isLoop).flatMap(({ body }) => callsOf(body)),
  );
  for (const name of reached) {
    const body = bodies.get(name);
    for (const callee of body ? callsOf(body) : []) reached.add(callee);
  }
  return reached;
}

/** The emitted functions that the workspace's own code calls. */
function calledByWorkspace({ functions }: ClassCode): Set<string> {
  const own = functions
    .flatMap(({ body }) => bodiesOf(body))
    .filter(({ origin }) => origin.owner === 'workspace');
  return new Set(own.flatMap(({ calls }) => calls));
}

/** A function that is only ever inlined has no code of its own to move. */
function movableFunctions(code: ClassCode): Movable[] {
  const [inLoops, byWorkspace] = [calledInLoops(code), calledByWorkspace(code)];
  const own = code.functions.filter(
    ({ isPart, body: { origin } }) =>
      !isPart && origin.kind === 'function' && origin.owner !== 'core',
  );
  return uniqueBy(own, ({ body }) => body.origin.name).map(({ body: { origin }, data: first }) => {
    const copies = own
      .filter(({ body }) => body.origin.name === origin.name)
      .sort((a, b) => b.data.values - a.data.values);
    // A copy for constant arguments, in braces, goes through the same call as the others.
    const instances = uniqueBy(copies, ({ name }) => name.replace(/\{(?!closure).*/, ''));
    const data = {
      ...(copies[0]?.data ?? first),
      hasDictionary: copies.some((copy) => copy.data.hasDictionary),
    };
    const inLoop = copies.some(({ name }) => inLoops.has(name));
    const isNear = origin.owner === 'workspace' || copies.some(({ name }) => byWorkspace.has(name));
    return {
      kind: 'function',
      name: origin.name,
      origin,
      emitted: copies.map(({ name }) => name),
      data,
      inLoop,
      callFelts: sum(instances.map((instance) => callFeltsOf(instance.data))),
      effort:
        1 +
        (isNear ? 0 : 0.6) +
        (inLoop ? 0.8 : 0) +
        (data.hasDictionary ? 2 : 0) +
        Math.min(0.5, data.felts / 100) +
        Math.min(0.5, (instances.length - 1) / 10),
    };
  });
}

/** The function that the user wrote for an entry point, and else its wrapper. */
export function sourceOfEntryPoint(
  { functions }: ClassCode,
  { name, wrapper }: EntryPoint,
): Origin | undefined {
  const body = functions.find((emitted) => emitted.name === wrapper)?.body;
  if (!body) return undefined;
  const calls = callsOf(body);
  const called = functions.filter((emitted) => calls.includes(emitted.name));
  const near = [body, ...called.map((emitted) => emitted.body)]
    .flatMap(bodiesOf)
    .map(({ origin }) => origin);
  return (
    near.find(
      (origin) =>
        origin.kind === 'function' && origin.owner !== 'core' && lastSegment(origin.name) === name,
    ) ?? body.origin
  );
}

/** The network itself calls a constructor, an L1 handler and an account's `__validate__`, so those stay. */
const movableEntryPoints = (code: ClassCode): Movable[] =>
  code.entryPoints.flatMap((entry): Movable[] => {
    const origin = sourceOfEntryPoint(code, entry);
    if (!origin || entry.kind !== 'external' || /^__\w+__$/.test(entry.name)) return [];
    const data = { felts: 0, values: 0, arrays: 1, hasDictionary: false };
    // It changes the contract's interface, or has to pass its calldata on.
    return [
      {
        kind: 'entryPoint',
        name: entry.name,
        origin,
        emitted: [entry.wrapper],
        data,
        inLoop: false,
        callFelts: callFeltsOf(data),
        effort: 1.7,
      },
    ];
  });

export const movablesIn = (code: ClassCode): Movable[] => [
  ...movableFunctions(code),
  ...movableEntryPoints(code),
];

export const removing = (moves: readonly Movable[]): Removed => ({
  functions: moves.filter(({ kind }) => kind === 'function').map(({ name }) => name),
  entryPoints: moves.filter(({ kind }) => kind === 'entryPoint').flatMap(({ emitted }) => emitted),
});
