import { z } from 'zod';
import { least, memoized, sum } from '../lists.ts';
import { count } from '../measurement.ts';
import { type CallGraph, type Code, type Reached, together } from './call-graph.ts';
import {
  canEdit,
  type ClassCode,
  type EmittedFunction,
  type Origin,
  placeOf,
} from './class-code.ts';
import { EMPTY_CLASS, marginOf, sharedNumberFelts, wrapperFelts } from './margins.ts';
import { emittedSources, entryPointSources } from './movable.ts';
import { bySize, type Unit, unitSchema } from './rows.ts';
import {
  added,
  brokenUnits,
  excessOf,
  feltsOfClass,
  type SizeRules,
  without,
} from './size-rules.ts';
import { type LargestPart, placeSchema } from './split.ts';

/** A function that is large for a reason which no move takes away. */
export const rewriteSchema = placeSchema.extend({
  name: z.string(),
  cause: z.enum(['panicBranches', 'data']),
  panicBranches: count.describe('How many of its branches end in a panic'),
  casmFelts: count.describe('With the core-library and inlined code that it needs'),
  sierraFelts: count.describe('An estimate'),
  causeFelts: count.describe('How many of those felts the cause takes, in `unit`'),
  unit: unitSchema,
  fits: z.boolean().describe('Whether the class would fit without this cause and those before it'),
});
export type Rewrite = z.infer<typeof rewriteSchema>;

/** A function with the code that has to stay with it, when every other function has been moved out. */
export interface Indivisible {
  readonly origin: Origin;
  readonly felts: Reached;
  /** What a library class needs besides: the entry point that reads the function's arguments. */
  readonly wrapperFelts: number;
  readonly panicBranches: EmittedFunction['panicBranches'];
}

export function partsOf(code: ClassCode, graph: CallGraph): Indivisible[] {
  const [sources, sourceOf] = [emittedSources(code), entryPointSources(code)];
  // A function's loops and closures are emitted apart from it.
  const emittedFor = memoized<string, EmittedFunction[]>(() => []);
  for (const emitted of code.functions) emittedFor(emitted.body.origin.name).push(emitted);
  const functions = [...sources].flatMap(([name, [first]]) =>
    first
      ? {
          origin: first.body.origin,
          code: { functions: [name] },
          emitted: emittedFor(name),
          wrapper: wrapperFelts(first.signature),
        }
      : [],
  );
  const entryPoints = code.entryPoints.flatMap((entry) => {
    const origin = sourceOf(entry);
    const emitted = code.functions.filter(({ name }) => name === entry.wrapper);
    return origin ? { origin, code: { entryPoints: [entry.wrapper] }, emitted, wrapper: 0 } : [];
  });
  const parts: { origin: Origin; code: Code; emitted: EmittedFunction[]; wrapper: number }[] = [
    ...functions,
    ...entryPoints,
  ];
  const reached = graph.reachEach(
    parts.map((part) => part.code),
    together(functions.map((part) => part.code)),
  );
  return parts.flatMap(({ origin, emitted, wrapper }, index) => {
    const felts = reached[index];
    const panicBranches = {
      count: sum(emitted.map((one) => one.panicBranches.count)),
      sierraFelts: sum(emitted.map((one) => one.panicBranches.sierraFelts)),
    };
    return felts ? { origin, felts, wrapperFelts: wrapper, panicBranches } : [];
  });
}

/** The part that is furthest over a limit, or else the largest. */
export function largestPartOf(
  code: ClassCode,
  parts: readonly Indivisible[],
  rules: SizeRules,
  unit: Unit,
): LargestPart | undefined {
  const measured = parts.map((part) => ({ ...part, excess: excessOf(code, part.felts, rules) }));
  const largest = least(measured, (a, b) => b.excess - a.excess || b.felts[unit] - a.felts[unit]);
  if (!largest) return undefined;
  const { origin, felts, excess } = largest;
  const numbers = sharedNumberFelts(felts, feltsOfClass(code));
  const library = added([EMPTY_CLASS, felts, numbers, marginOf(largest.wrapperFelts)]);
  const isTooLargeAsLibrary = excess === 0 && excessOf(code, library, rules) > 0;
  return {
    name: origin.name,
    ...placeOf(origin),
    casmFelts: felts.casm,
    sierraFelts: felts.sierra,
    tooLarge: excess > 0,
    ...(isTooLargeAsLibrary && {
      asLibrary: { casmFelts: library.casm, sierraFelts: library.sierra },
    }),
  };
}

/** A cause is named if it takes this much of its function, and this much of the class. */
const [SHARE_OF_PART, SHARE_OF_CLASS] = [0.4, 0.1];

/** Panic branches are always worth a rewrite, since a library would be as large. Data is, only if there is no plan. */
export function rewritesOf(
  code: ClassCode,
  parts: readonly Indivisible[],
  rules: SizeRules,
  unit: Unit,
  hasPlan: boolean,
): Rewrite[] {
  const [whole, broken] = [feltsOfClass(code), brokenUnits(code, rules)];
  const found = parts
    .filter(({ origin }) => canEdit(origin))
    .flatMap(({ origin, felts, panicBranches }) => {
      const causes = [
        {
          cause: 'panicBranches',
          unit: 'sierra',
          causeFelts: broken.sierra ? Math.round(panicBranches.sierraFelts) : 0,
        },
        { cause: 'data', unit, causeFelts: hasPlan ? 0 : felts.data[unit] },
      ] as const;
      return causes
        .filter(
          (one) =>
            one.causeFelts >=
            Math.max(SHARE_OF_PART * felts[one.unit], SHARE_OF_CLASS * whole[one.unit]),
        )
        .map((one) => ({
          name: origin.name,
          ...placeOf(origin),
          ...one,
          panicBranches: panicBranches.count,
          casmFelts: felts.casm,
          sierraFelts: felts.sierra,
        }));
    })
    .sort(bySize(({ causeFelts }) => causeFelts));
  return found.map((rewrite, index) => {
    const saved = found
      .slice(0, index + 1)
      .map((one) => ({ casm: 0, sierra: 0, [one.unit]: one.causeFelts }));
    return { ...rewrite, fits: excessOf(code, without(whole, added(saved)), rules) === 0 };
  });
}
