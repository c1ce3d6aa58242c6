import { z } from 'zod';
import { unique, uniqueBy } from '../lists.ts';
import { count } from '../measurement.ts';
import { compareText } from '../text.ts';
import { type CallGraph, callGraphOf } from './call-graph.ts';
import {
  type Body,
  canEdit,
  type ClassCode,
  type EmittedFunction,
  type EntryPoint,
  type Felts,
  type PanicText,
  type Place,
  placeOf,
  sierraScaleOf,
} from './class-code.ts';
import { entryPointsByImpl } from './movable.ts';
import type { Unit } from './rows.ts';
import { added, excessOf, feltsOfClass, type SizeRules, without } from './size-rules.ts';
import { placeSchema } from './split.ts';

/** Code that a class may be able to do without. That costs no library call. */
export const removalSchema = z.object({
  kind: z.enum(['panicText', 'camelCase', 'impl']),
  impls: z
    .array(z.string())
    .describe('The embedded impls that go, or that have the camelCase entry points'),
  entryPoints: z.array(z.string()).describe('Those that the contract loses'),
  places: z.array(placeSchema).describe('Each panic message, or where each impl is embedded'),
  savedFelts: count.describe('By this removal alone'),
  savedSierraFelts: count.describe('An estimate'),
  fits: z.enum(['alone', 'withPanicText', 'no']).describe('Whether the class fits after it'),
});
export type Removal = z.infer<typeof removalSchema>;

/** What a panic with a short string takes in place of the message. */
const SHORT_PANIC: Felts = { casm: 4, sierra: 2 };
/** A smaller saving is not worth a line of the plan, unless it is enough. */
const LEAST_SHARE = 0.01;

/** The function with short strings in place of these messages. Only the sums of its felts are right. */
function withShortPanics(emitted: EmittedFunction, texts: readonly PanicText[]): EmittedFunction {
  if (texts.length === 0) return emitted;
  const dropped = texts.flatMap(({ calls }) => calls);
  const isDropped = (callee: string): boolean =>
    dropped.includes(callee) && dropped.splice(dropped.indexOf(callee), 1).length > 0;
  const withoutCalls = (body: Body): Body => ({
    ...body,
    calls: body.calls.filter((callee) => !isDropped(callee)),
    inlined: body.inlined.map(withoutCalls),
  });
  const scale = sierraScaleOf(emitted);
  const saved = added(
    texts.map(({ casmFelts, sierraFelts }) => ({
      casm: Math.max(0, casmFelts - SHORT_PANIC.casm),
      sierra: Math.max(0, sierraFelts * scale - SHORT_PANIC.sierra),
    })),
  );
  return {
    ...emitted,
    sierraFelts: emitted.sierraFelts - saved.sierra,
    body: { ...withoutCalls(emitted.body), casmFelts: emitted.body.casmFelts - saved.casm },
  };
}

/** Gives what the class loses with some entry points, once the messages that `goes` picks are short strings. */
export function savingsWithoutPanicText(
  code: ClassCode,
  graph: CallGraph,
  goes: (text: PanicText) => boolean,
): (entryPoints?: readonly EntryPoint[]) => Felts {
  const functions = code.functions.map((emitted) =>
    withShortPanics(emitted, emitted.panicTexts.filter(goes)),
  );
  const shortened = callGraphOf({ ...code, functions }, () => false);
  const all = { entryPoints: wrappersOf(code.entryPoints) };
  return (entryPoints = []) =>
    without(graph.reach(all), shortened.reach(all, { entryPoints: wrappersOf(entryPoints) }));
}

const wrappersOf = (entryPoints: readonly EntryPoint[]): string[] =>
  entryPoints.map(({ wrapper }) => wrapper);

const sortedPlaces = (places: readonly Place[]): Place[] =>
  uniqueBy(places.map(placeOf), (place) => JSON.stringify(place)).sort(
    (a, b) =>
      compareText(`${a.package} ${a.file ?? ''}`, `${b.package} ${b.file ?? ''}`) ||
      (a.line ?? 0) - (b.line ?? 0),
  );

/** Entry points such as `balanceOf`, which an embedded impl has only as second names for `balance_of`. */
function camelCaseTwins({ entryPoints }: ClassCode): EntryPoint[] {
  const plain = (name: string): string => name.replaceAll('_', '').toLowerCase();
  const snakeCase = new Set(
    entryPoints.filter(({ name }) => !/[A-Z]/.test(name)).map(({ name }) => plain(name)),
  );
  return entryPoints.filter(
    ({ name, impl }) => impl?.isEditable && /[A-Z]/.test(name) && snakeCase.has(plain(name)),
  );
}

/** Panic messages and camelCase names come first, since a contract does the same without them. */
export function removalsOf(
  code: ClassCode,
  graph: CallGraph,
  rules: SizeRules,
  unit: Unit,
): Removal[] {
  const isOwn = ({ origin }: PanicText): boolean => canEdit(origin);
  const withPanicText = savingsWithoutPanicText(code, graph, isOwn);
  const whole = feltsOfClass(code);
  const isEnough = (saved: Felts): boolean => excessOf(code, without(whole, saved), rules) === 0;

  function removalOf(
    kind: Removal['kind'],
    entryPoints: readonly EntryPoint[],
    places: readonly Place[],
  ): Removal[] {
    const saved =
      kind === 'panicText'
        ? withPanicText()
        : graph.retained({ entryPoints: wrappersOf(entryPoints) });
    if (saved[unit] < LEAST_SHARE * whole[unit] && !isEnough(saved)) return [];
    const helps = !isEnough(withPanicText()) && isEnough(withPanicText(entryPoints));
    return [
      {
        kind,
        impls: unique(entryPoints.flatMap(({ impl }) => impl?.name ?? [])),
        entryPoints: entryPoints.map(({ name }) => name).sort(compareText),
        places: sortedPlaces(places),
        savedFelts: saved.casm,
        savedSierraFelts: saved.sierra,
        fits: isEnough(saved) ? 'alone' : helps ? 'withPanicText' : 'no',
      },
    ];
  }

  const texts = code.functions.flatMap(({ panicTexts }) => panicTexts.filter(isOwn));
  const twins = camelCaseTwins(code);
  const impls = entryPointsByImpl(code)
    .filter(
      ({ impl, entryPoints }) =>
        impl.isAlias && impl.isEditable && !entryPoints.every((entry) => twins.includes(entry)),
    )
    .flatMap(({ impl, entryPoints }) => removalOf('impl', entryPoints, [impl]));
  const size = (removal: Removal): number =>
    unit === 'casm' ? removal.savedFelts : removal.savedSierraFelts;
  return [
    ...removalOf(
      'panicText',
      [],
      texts.map(({ origin, line }) => ({ ...origin, line })),
    ),
    ...removalOf(
      'camelCase',
      twins,
      twins.flatMap(({ impl }) => impl ?? []),
    ),
    ...impls.sort((a, b) => size(b) - size(a)),
  ];
}
