import { findBreaches } from '../limits.ts';
import { least, sum, unique, uniqueBy } from '../lists.ts';
import type { ContractSize } from '../measurement.ts';
import type { LimitOptions } from '../options.ts';
import type { CallGraph, Felts } from './call-graph.ts';
import type { ClassCode } from './class-code.ts';
import { type Movable, movablesIn, removing, sourceOfEntryPoint } from './movable.ts';
import { bySize } from './rows.ts';
import { type LargestPart, MOST_MOVES, placeOf, type Split, type SplitMove } from './split.ts';

export type SizeRules = Pick<LimitOptions, 'limits' | 'headroom'>;

/** The search takes so many of those that retain most, and of those that reach most. */
const CANDIDATES = 40;
/** The sets that are extended by one more move, in each round after all pairs have been tried. */
const BEAM = 30;

/** By how much of its limits a class of these felts would be over. Bytes are taken to follow felts. */
function excessOf(
  size: ContractSize,
  { casm, sierra }: Felts,
  margin: number,
  { limits, headroom }: SizeRules,
): number {
  const casmFelts = casm + margin;
  const sierraFelts = sierra + (margin * size.sierraFelts) / size.casmFelts;
  const abi = size.abiCharacters ?? 0;
  const projected = {
    ...size,
    casmFelts,
    sierraFelts,
    casmBytes: (size.casmBytes * casmFelts) / size.casmFelts,
    sierraBytes: abi + ((size.sierraBytes - abi) * sierraFelts) / size.sierraFelts,
  };
  return sum(
    findBreaches([projected], limits, headroom).map(
      ({ excess, limit }) => excess / Math.max(limit, 1),
    ),
  );
}

/** The class that a moved part goes into calls the other moved parts, and does not hold them. */
const libraryOf = (graph: CallGraph, move: Movable, all: readonly Movable[]): Felts =>
  graph.reach(move.emitted, removing(all.filter((other) => other !== move)));

interface MoveSet {
  readonly moves: readonly Movable[];
  /** Of the class and of the moved parts together. 0 if all fit. */
  readonly excess: number;
  readonly remaining: number;
  readonly effort: number;
}

function candidatesOf(code: ClassCode, graph: CallGraph): Movable[] {
  const all = movablesIn(code).map((move) => ({
    move,
    name: move.name,
    retained: graph.retained(removing([move])),
    reached: graph.reach(move.emitted).casm,
  }));
  const worthwhile = all.filter(({ move, reached }) => reached > move.callFelts);
  const most = (size: (one: (typeof all)[number]) => number) =>
    worthwhile.toSorted(bySize(size)).slice(0, CANDIDATES);
  const chosen = [
    ...most((one) => one.retained),
    ...most((one) => one.reached),
    ...most((one) => one.retained / one.move.effort),
  ];
  return unique(chosen.map(({ move }) => move));
}

/** Tries each move, then each pair, since two that share code can save more than both apart, then larger sets. */
function easiestSet(code: ClassCode, graph: CallGraph, rules: SizeRules): MoveSet | undefined {
  const candidates = candidatesOf(code, graph);
  const libraryExcess = (move: Movable, all: readonly Movable[]): number =>
    excessOf(code.size, libraryOf(graph, move, all), move.callFelts, rules);
  const tooLargeAlone = new Set(candidates.filter((move) => libraryExcess(move, []) > 0));

  function setOf(moves: readonly Movable[]): MoveSet {
    const remaining = graph.remaining(removing(moves));
    const parts = moves
      .filter((move) => tooLargeAlone.has(move))
      .map((move) => libraryExcess(move, moves));
    const excess =
      excessOf(code.size, remaining, sum(moves.map(({ callFelts }) => callFelts)), rules) +
      sum(parts);
    return {
      moves,
      excess,
      remaining: remaining.casm,
      effort: sum(moves.map(({ effort }) => effort)),
    };
  }

  const easier = (a: MoveSet, b: MoveSet): number =>
    a.effort - b.effort || a.remaining - b.remaining;
  const start = setOf([]);
  let [open, best]: [MoveSet[], MoveSet | undefined] = [[start], undefined];
  for (let count = 1; count <= MOST_MOVES && count < (best?.effort ?? Infinity); count += 1) {
    const extended = open.flatMap(({ moves }) =>
      candidates
        .filter((move) => !moves.includes(move))
        .map((move) => candidates.filter((one) => one === move || moves.includes(one))),
    );
    const sets = uniqueBy(extended, (moves) => moves.map(({ name }) => name).join()).map(setOf);
    best = least([...(best ? [best] : []), ...sets.filter(({ excess }) => excess === 0)], easier);

    const rest = sets.filter(({ excess }) => excess > 0);
    const top = (score: (set: MoveSet) => number) =>
      rest.toSorted((a, b) => score(b) - score(a) || easier(a, b)).slice(0, BEAM / 2);
    open =
      count === 1
        ? rest
        : unique([
            ...top(({ excess }) => -excess),
            ...top(({ excess, effort }) => (start.excess - excess) / effort),
          ]);
  }
  return best;
}

/** The largest saving first, but a function before any that calls it, which would else take it along. */
function inOrder(
  graph: CallGraph,
  all: readonly Movable[],
  done: readonly Movable[] = [],
): SplitMove[] {
  const left = all.filter((move) => !done.includes(move));
  const before = graph.remaining(removing(done)).casm;
  const options = left.map((move) => ({
    move,
    callsAnother: Number(libraryOf(graph, move, left).casm < graph.reach(move.emitted).casm),
    savedFelts: before - graph.remaining(removing([...done, move])).casm,
  }));
  const next = least(
    options,
    (a, b) => a.callsAnother - b.callsAnother || b.savedFelts - a.savedFelts,
  );
  if (!next) return [];
  const { move, savedFelts } = next;
  const described = {
    kind: move.kind,
    ...placeOf(move.origin),
    name: move.name,
    savedFelts,
    libraryFelts: libraryOf(graph, move, all).casm,
    dataFelts: move.data.felts,
    inLoop: move.inLoop,
    serializable: !move.data.hasDictionary,
  };
  return [described, ...inOrder(graph, all, [...done, move])];
}

/** A few moves after which the class and each moved part fit every limit. Null if none was found. */
export function planSplit(code: ClassCode, graph: CallGraph, rules: SizeRules): Split | null {
  const { moves } = easiestSet(code, graph, rules) ?? {};
  if (!moves) return null;
  const remaining = graph.remaining(removing(moves));
  const [worst] = findBreaches([code.size], rules.limits, rules.headroom);
  const { sierraFelts, sierraBytes } = rules.limits;
  const bySierra = { casmFelts: null, casmBytes: null, sierraFelts, sierraBytes };
  return {
    moves: inOrder(graph, moves),
    remainingFelts: remaining.casm,
    marginFelts: sum(moves.map(({ callFelts }) => callFelts)),
    remainingSierraFelts: remaining.sierra,
    estimated:
      worst?.figure !== 'casmFelts' ||
      findBreaches([code.size], bySierra, rules.headroom).length > 0,
  };
}

/** The function with most code that has to stay together, when every other has been moved out. */
export function largestPartOf(
  code: ClassCode,
  graph: CallGraph,
  rules: SizeRules,
): LargestPart | undefined {
  const functions = movablesIn(code).filter(({ kind }) => kind === 'function');
  const parts = [
    ...functions,
    ...code.entryPoints.map((entry) => ({
      origin: sourceOfEntryPoint(code, entry),
      emitted: [entry.wrapper],
    })),
  ].flatMap((part) => {
    const others = functions.filter((other) => other !== part);
    return part.origin
      ? { origin: part.origin, felts: graph.reach(part.emitted, removing(others)) }
      : [];
  });
  const largest = least(parts, (a, b) => b.felts.casm - a.felts.casm);
  if (!largest) return undefined;
  const { origin, felts } = largest;
  return {
    ...placeOf(origin),
    casmFelts: felts.casm,
    tooLarge: excessOf(code.size, felts, 0, rules) > 0,
  };
}
