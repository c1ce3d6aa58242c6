import { memoized, sum, unique, uniqueBy } from '../lists.ts';
import { compareText } from '../text.ts';
import { type CallGraph, type Code, isBehind } from './call-graph.ts';
import {
  bodiesOf,
  type CallData,
  callsOf,
  canEdit,
  type ClassCode,
  type EmittedFunction,
  type EntryPoint,
  implOf,
  type Origin,
  placeOf,
  type CallSignature,
} from './class-code.ts';
import { repeatedFunctions, withoutConstants } from './loops.ts';
import {
  callSiteFelts,
  entryPointForwarderFelts,
  FORWARDED_ENTRY_POINT_FELTS,
  forwarderFelts,
  wrapperFelts,
} from './margins.ts';
import type { Movable } from './split.ts';
import { whyEachStays } from './staying.ts';

/** A possible move, with what the search needs to know about it. */
export interface Candidate {
  readonly movable: Movable;
  /** What leaves the contract. */
  readonly code: Code;
  /** What the library gets. For an entry point, that has a copy of the wrapper. */
  readonly libraryCode: Code;
  /** Its arguments or results hold an array or a string. */
  readonly passesArrays: boolean;
  /** For a generic function, the library needs an entry point for each set of types. */
  readonly instances: number;
  /** An upper estimate of the CASM felts that the library call adds to a class that makes it. */
  readonly callFelts: number;
  /** The same for its entry points in the library, beyond those that `libraryCode` has. */
  readonly wrapperFelts: number;
}

const partsOf = (signature: CallSignature): CallData[] => [signature.arguments, signature.results];
const feltsPassed = (signature: CallSignature): number =>
  sum(partsOf(signature).map(({ felts }) => felts));

const passesArrays = (signature: CallSignature): boolean =>
  partsOf(signature).some(({ arrays }) => arrays > 0);

const NO_DETAILS = {
  function: null,
  impl: null,
  entryPoints: [],
  callers: [],
  callSites: [],
  takesState: true,
  isGeneric: false,
  inLoop: false,
  needsSerde: [],
} satisfies Partial<Movable>;

/** A function, with the line in it that calls or inlines another. */
interface CallSite extends Origin {
  readonly isInlined: boolean;
}

/** For each source function, the places in other functions that call it or inline it. */
function callSiteIndex({ functions }: ClassCode): (name: string) => CallSite[] {
  const origins = new Map(functions.map(({ name, body }) => [name, body.origin]));
  const sitesOf = memoized<string, CallSite[]>(() => []);
  for (const { origin, calls, callLines, inlined } of functions.flatMap(({ body }) =>
    bodiesOf(body),
  )) {
    const add = (callee: Origin | undefined, isInlined: boolean, line = origin.line): void => {
      if (callee && callee.name !== origin.name)
        sitesOf(callee.name).push({ ...origin, line, isInlined });
    };
    for (const [index, name] of calls.entries()) add(origins.get(name), false, callLines[index]);
    for (const inner of inlined) add(inner.origin, true, inner.inlinedAt);
  }
  return sitesOf;
}

/** The emitted copies of each hand-written function outside the core library. One that is only ever inlined has none. */
export function emittedSources({ functions }: ClassCode): Map<string, EmittedFunction[]> {
  const sources = new Map<string, EmittedFunction[]>();
  for (const emitted of functions) {
    const { name, kind, owner } = emitted.body.origin;
    if (!emitted.isPart && kind === 'function' && owner !== 'core')
      sources.set(name, [...(sources.get(name) ?? []), emitted]);
  }
  return sources;
}

type PayersOf = (code: Code) => string[];

/** `entryPointOnly` are functions that a move of their entry point takes just as well. */
function movableFunctions(
  code: ClassCode,
  payersOf: PayersOf,
  entryPointOnly: (origin: Origin, callers: readonly Origin[]) => boolean,
): Candidate[] {
  const [repeated, sitesOf] = [repeatedFunctions(code), callSiteIndex(code)];
  return [...emittedSources(code)].flatMap(([name, emitted]) => {
    const copies = emitted.toSorted(
      (a, b) => forwarderFelts(b.signature) - forwarderFelts(a.signature),
    );
    const [largest, sites] = [copies[0], sitesOf(name)];
    if (!largest) return [];
    const { origin } = largest.body;
    const passed = copies.flatMap(({ signature }) => partsOf(signature));
    if (origin.takesStoragePath || passed.some((data) => data.isUnserializable)) return [];
    // A function that the user cannot edit leaves only if the user can replace every call of it.
    if (!origin.isEditable && !sites.every(canEdit)) return [];
    if (entryPointOnly(origin, sites)) return [];

    const instances = uniqueBy(copies, (copy) => withoutConstants(copy.name));
    const needsSerde = unique(passed.flatMap((data) => data.needsSerde));
    const canPanic = copies.every(({ panicBranches }) => panicBranches.count > 0);
    const moved = { functions: [name] };
    return {
      code: moved,
      libraryCode: moved,
      passesArrays: copies.some(({ signature }) => passesArrays(signature)),
      instances: instances.length,
      wrapperFelts: sum(instances.map(({ signature }) => wrapperFelts(signature))),
      callFelts:
        sum(instances.map(({ signature }) => forwarderFelts(signature))) +
        sum(sites.map(({ isInlined }) => callSiteFelts(canPanic && !isInlined))),
      movable: {
        ...NO_DETAILS,
        ...placeOf(origin),
        kind: 'function',
        name,
        function: name,
        callers: unique(sites.map((site) => site.name)),
        callSites: origin.isEditable
          ? []
          : uniqueBy(sites.map(placeOf), (place) => JSON.stringify(place)),
        takesState: origin.takesState,
        isGeneric: origin.isGeneric,
        dataFelts: feltsPassed(largest.signature),
        inLoop: repeated.has(name),
        needsSerde,
        paidBy: payersOf(moved),
      },
    };
  });
}

/** Gives the function that the user wrote for an entry point, and else its wrapper. */
export function entryPointSources({
  functions,
}: ClassCode): (entry: EntryPoint) => Origin | undefined {
  const bodies = new Map(functions.map(({ name, body }) => [name, body]));
  return memoized((entry: EntryPoint) => {
    const wrapper = bodies.get(entry.wrapper);
    if (!wrapper) return undefined;
    const called = callsOf(wrapper).flatMap((name) => bodies.get(name) ?? []);
    const near = [wrapper, ...called].flatMap(bodiesOf).map(({ origin }) => origin);
    return (
      near.find((origin) => origin.kind === 'function' && isBehind(entry, origin)) ?? wrapper.origin
    );
  });
}

/** The contract keeps its interface, so the wrapper stays, and only the function behind it moves. */
function movableEntryPoint(entry: EntryPoint, source: Origin | undefined): Candidate[] {
  const { name, wrapper, impl, signature } = entry;
  if (!source) return [];
  if (impl?.isAlias ? !impl.isEditable : !canEdit(source)) return [];
  return [
    {
      code: { entryPointBodies: [wrapper] },
      libraryCode: { entryPoints: [wrapper] },
      passesArrays: passesArrays(signature),
      instances: 1,
      callFelts: entryPointForwarderFelts(signature),
      wrapperFelts: 0,
      movable: {
        ...NO_DETAILS,
        ...placeOf(impl?.isAlias ? impl : source),
        kind: 'entryPoint',
        name,
        function: source.name,
        impl: impl && implOf(impl),
        entryPoints: [name],
        dataFelts: feltsPassed(signature),
        paidBy: [name],
      },
    },
  ];
}

/** The entry points of each impl of the ABI. */
export const entryPointsByImpl = ({ entryPoints }: ClassCode) =>
  uniqueBy(
    entryPoints.flatMap(({ impl }) => impl ?? []),
    ({ name }) => name,
  ).map((impl) => ({
    impl,
    entryPoints: entryPoints.filter((entry) => entry.impl?.name === impl.name),
  }));

const movableImpls = (code: ClassCode, mayMove: (entry: EntryPoint) => boolean): Candidate[] =>
  entryPointsByImpl(code)
    .filter(
      ({ impl, entryPoints }) => impl.isAlias && impl.isEditable && entryPoints.every(mayMove),
    )
    .map(({ impl, entryPoints }) => {
      const names = entryPoints.map(({ name }) => name).sort(compareText);
      const moved = { entryPoints: entryPoints.map(({ wrapper }) => wrapper) };
      return {
        code: moved,
        libraryCode: moved,
        passesArrays: entryPoints.some(({ signature }) => passesArrays(signature)),
        instances: 1,
        callFelts: FORWARDED_ENTRY_POINT_FELTS * names.length,
        wrapperFelts: 0,
        movable: {
          ...NO_DETAILS,
          ...placeOf(impl),
          kind: 'impl',
          name: impl.name,
          impl: implOf(impl),
          entryPoints: names,
          dataFelts: Math.max(...entryPoints.map(({ signature }) => feltsPassed(signature))),
          paidBy: names,
        },
      };
    });

/** All the code that the user could move into a library class. */
export function candidatesIn(code: ClassCode, graph: CallGraph): Candidate[] {
  const reached = code.entryPoints.map(({ name, wrapper }) => ({
    name,
    code: graph.reach({ entryPoints: [wrapper] }),
  }));
  const payersOf: PayersOf = (moved) =>
    reached
      .filter((entry) => entry.code.includes(moved))
      .map(({ name }) => name)
      .sort(compareText);
  const [sourceOf, staying] = [entryPointSources(code), whyEachStays(code)];
  const mayMove = ({ name }: EntryPoint): boolean => !staying.has(name);
  const entryPointOnly = (origin: Origin, callers: readonly Origin[]): boolean =>
    code.entryPoints.some((entry) => sourceOf(entry)?.name === origin.name) &&
    callers.every(({ kind }) => kind !== 'function');
  return [
    ...movableFunctions(code, payersOf, entryPointOnly),
    ...code.entryPoints
      .filter(mayMove)
      .flatMap((entry) => movableEntryPoint(entry, sourceOf(entry))),
    ...movableImpls(code, mayMove),
  ];
}
