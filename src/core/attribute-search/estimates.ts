import {
  type Body,
  callsOf,
  type ClassCode,
  declaredFelts,
  type EmittedFunction,
  type Origin,
} from '../explain/class-code.ts';
import { sum, unique } from '../lists.ts';

/** What a change is expected to save in one class, in Sierra and CASM felts. */
export interface Estimate {
  readonly gain: number;
  /** About how far off that may be. */
  readonly doubt: number;
}

/** Where a source function appears in one class. */
export interface Use {
  readonly origin: Origin;
  readonly inlined: Body[];
  readonly emitted: { body: Body; signatureFelts: number; calls: number; recursive: boolean }[];
}

// In felts. These only choose the candidates to try: a build decides on each.
const CALL = 12;
const FUNCTION = 20;

function isRecursive(start: EmittedFunction, callees: ReadonlyMap<string, string[]>): boolean {
  const reached = new Set(callees.get(start.name));
  for (const name of reached) for (const callee of callees.get(name) ?? []) reached.add(callee);
  return reached.has(start.name);
}

export function usesIn({ functions }: ClassCode): Use[] {
  const callees = new Map(functions.map(({ name, body }) => [name, callsOf(body)]));
  const calls = new Map<string, number>();
  for (const name of [...callees.values()].flat()) calls.set(name, (calls.get(name) ?? 0) + 1);

  const uses = new Map<string, Use>();
  const useOf = ({ origin }: Body): Use => {
    const use = uses.get(origin.name) ?? { origin, inlined: [], emitted: [] };
    uses.set(origin.name, use);
    return use;
  };
  const visit = (body: Body, around: readonly string[]): void => {
    if (around.length > 0 && !around.includes(body.origin.name)) useOf(body).inlined.push(body);
    for (const inner of body.inlined) visit(inner, [...around, body.origin.name]);
  };
  for (const emitted of functions) {
    visit(emitted.body, []);
    if (emitted.isPart) continue;
    useOf(emitted.body).emitted.push({
      body: emitted.body,
      signatureFelts: emitted.signatureFelts,
      calls: calls.get(emitted.name) ?? 0,
      recursive: isRecursive(emitted, callees),
    });
  }
  return [...uses.values()].filter(({ origin }) => origin.kind === 'function');
}

/** The copies of each instance become one, which is at least as large as the largest of them. */
export function estimateNever({ inlined, emitted }: Use): Estimate {
  const copies = [...inlined, ...emitted.map(({ body }) => body)];
  const gains = unique(copies.map(({ instance }) => instance)).map((instance) => {
    const isOwn = (body: Body): boolean => body.instance === instance;
    const sizes = copies.filter(isOwn).map(declaredFelts);
    const calls = inlined.filter(isOwn).length;
    const largest = sizes.reduce((a, b) => Math.max(a, b));
    return sum(sizes) - largest - calls * CALL - (calls === sizes.length ? FUNCTION : 0);
  });
  return { gain: sum(gains), doubt: copies.length * CALL + 0.1 * sum(copies.map(declaredFelts)) };
}

/** Each call becomes a copy, less the moving of arguments and results. */
export function estimateAlways({ emitted }: Use): Estimate {
  const estimates = emitted.map(({ body, signatureFelts, calls }) => {
    const felts = declaredFelts(body);
    const saved = Math.min(felts, CALL + 2 * signatureFelts);
    return {
      gain: felts + FUNCTION - calls * (felts - saved),
      doubt: calls * (saved + 0.1 * felts),
    };
  });
  return {
    gain: sum(estimates.map(({ gain }) => gain)),
    doubt: sum(estimates.map(({ doubt }) => doubt)),
  };
}
