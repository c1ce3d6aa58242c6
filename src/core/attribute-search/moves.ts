import {
  type Body,
  type ClassCode,
  type EmittedFunction,
  type Origin,
  weightOf,
} from '../explain/class-code.ts';
import { sum } from '../lists.ts';
import { sortedBy } from '../text.ts';
import type { Attribute, AttributeEdit, Variant } from '../variant.ts';

/** A change of one function's attribute. */
export interface Move {
  readonly origin: Origin;
  readonly to: Attribute;
  /** The felts that it is expected to save, Sierra and CASM together. */
  readonly gain: number;
}

/** Where a source function stands in one class. */
interface Use {
  readonly origin: Origin;
  readonly inlined: Body[];
  readonly emitted: { weight: number; signatureFelts: number; calls: number; recursive: boolean }[];
}

// In felts. These only put the moves in order: a build decides on each.
const CALL = 12;
const FUNCTION = 20;

function isRecursive(start: EmittedFunction, callees: ReadonlyMap<string, string[]>): boolean {
  const reached = new Set(callees.get(start.name));
  for (const name of reached) for (const callee of callees.get(name) ?? []) reached.add(callee);
  return reached.has(start.name);
}

export const callsOf = (body: Body): string[] => [...body.calls, ...body.inlined.flatMap(callsOf)];

function usesIn({ functions }: ClassCode): Use[] {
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
      weight: weightOf(emitted.body),
      signatureFelts: emitted.signatureFelts,
      calls: calls.get(emitted.name) ?? 0,
      recursive: isRecursive(emitted, callees),
    });
  }
  return [...uses.values()].filter(({ origin }) => origin.kind === 'function');
}

/** All copies become one, which is at least as large as the largest of them. */
function gainOfNever({ inlined, emitted }: Use): number {
  const weights = [...inlined.map(weightOf), ...emitted.map(({ weight }) => weight)];
  const largest = weights.reduce((a, b) => Math.max(a, b));
  return sum(weights) - largest - inlined.length * CALL - (emitted.length > 0 ? 0 : FUNCTION);
}

/** Each call becomes a copy, less the moving of arguments and results. */
const gainOfAlways = ({ emitted }: Use): number =>
  sum(
    emitted.map(({ weight, signatureFelts, calls }) => {
      const saved = Math.min(weight, CALL + 2 * signatureFelts);
      return weight + FUNCTION - calls * (weight - saved);
    }),
  );

/** Every change that could alter these classes, the most promising first. */
export function movesIn(code: readonly ClassCode[]): Move[] {
  const all = new Map<string, Use[]>();
  for (const use of code.flatMap(usesIn))
    all.set(use.origin.name, [...(all.get(use.origin.name) ?? []), use]);
  return sortedBy(all.values(), ([use]) => use?.origin.name ?? '')
    .flatMap((uses): Move[] => {
      const origin = uses[0]?.origin;
      if (!origin || origin.owner === 'core') return [];
      const emitted = uses.flatMap((use) => use.emitted);
      const hasCopies = uses.some((use) => use.inlined.length > 0 || use.emitted.length > 1);
      const inlines = emitted.length > 0 && !emitted.some(({ recursive }) => recursive);
      const moves: (Move | false)[] = [
        hasCopies && { origin, to: 'never', gain: sum(uses.map(gainOfNever)) },
        inlines && {
          origin,
          to: origin.takesAlways ? 'always' : 'hint',
          gain: sum(uses.map(gainOfAlways)),
        },
      ];
      return moves.filter((move) => move !== false).filter(({ to }) => to !== origin.attribute);
    })
    .sort((a, b) => b.gain - a.gain);
}

/** A dependency's sources are not ours to edit. */
export const isEditable = ({ origin }: Move): boolean => origin.owner === 'workspace';

/** The variant with these attributes too. An edit that restores what the source has is none. */
export function withEdits(variant: Variant, edits: readonly AttributeEdit[]): Variant {
  const all = new Map(variant.attributes.map((edit) => [edit.name, edit]));
  for (const edit of edits)
    all.set(edit.name, { ...edit, from: all.get(edit.name)?.from ?? edit.from });
  const attributes = sortedBy(all.values(), ({ name }) => name).filter(
    ({ from, to }) => from !== to,
  );
  return { ...variant, attributes };
}

export const editOf = ({ origin: { name, file, line, attribute }, to }: Move): AttributeEdit => ({
  name,
  file: file ?? '',
  line: line ?? 1,
  from: attribute,
  to,
});

export const undone = (edit: AttributeEdit): AttributeEdit => ({
  ...edit,
  from: edit.to,
  to: edit.from,
});
