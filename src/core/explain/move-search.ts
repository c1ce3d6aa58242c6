import { least, sum, unique, uniqueBy } from '../lists.ts';
import type { CallGraph } from './call-graph.ts';
import type { ClassCode, Felts } from './class-code.ts';
import { contractMargin, libraryFelts, packLibraries, remainingAfter } from './libraries.ts';
import type { Candidate } from './movable.ts';
import { EXTRA_LIBRARY_COST } from './move-cost.ts';
import { added, excessOf, type SizeRules } from './size-rules.ts';
import { MOST_MOVES } from './split.ts';

/** How many sets are extended by one more move, in each round after all pairs have been tried. */
const BEAM = 20;

export interface MoveSearch {
  readonly code: ClassCode;
  readonly rules: SizeRules;
  readonly graph: CallGraph;
  readonly candidates: readonly Candidate[];
  readonly costOf: (candidate: Candidate) => number;
  readonly marginShare: number;
  /** A plan may have more moves than anyone would make by hand. */
  readonly isAutomatic: boolean;
  readonly signal: AbortSignal | undefined;
}

interface MoveSet {
  readonly moves: readonly Candidate[];
  /** The excess of the contract, and of each move that is too large for a class. 0 if all fit. */
  readonly excess: number;
  readonly remaining: Felts;
  readonly cost: number;
}

/** The moves of each library class. */
export type Packing = readonly Candidate[][];

/** Lets the process handle a signal. */
export async function pause(signal: AbortSignal | undefined): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve));
  signal?.throwIfAborted();
}

/** At equal cost, the set that leaves most room comes first. */
const cheaper = (a: MoveSet, b: MoveSet): number =>
  a.cost - b.cost || a.remaining.casm + a.remaining.sierra - b.remaining.casm - b.remaining.sierra;

/** The sets that come closest to fitting, and those that gain most for their cost. */
function mostPromising(sets: readonly MoveSet[], startExcess: number): MoveSet[] {
  const top = (score: (set: MoveSet) => number): MoveSet[] =>
    sets.toSorted((a, b) => score(b) - score(a) || cheaper(a, b)).slice(0, BEAM / 2);
  return unique([
    ...top(({ excess }) => -excess),
    ...top(({ excess, cost }) => (startExcess - excess) / cost),
  ]);
}

/**
 * The `most` cheapest sets of moves that make the class fit, none with a move to spare. Tries each
 * move, then each pair, since two that share code can save more than both apart, then larger sets.
 */
export async function searchMoves(search: MoveSearch, most: number): Promise<Packing[]> {
  const { code, rules, graph, candidates, costOf, marginShare, signal } = search;
  const excessAt = (felts: Felts): number => excessOf(code, felts, rules);
  if (excessAt(remainingAfter(graph, candidates)) > 0) return [];

  const libraryExcess = (move: Candidate, all: readonly Candidate[]): number =>
    excessAt(libraryFelts(graph, [move], all));
  const tooLargeAlone = new Set(candidates.filter((move) => libraryExcess(move, []) > 0));
  function setOf(moves: readonly Candidate[], libraries = 1): MoveSet {
    const remaining = remainingAfter(graph, moves);
    const large = moves.filter((move) => tooLargeAlone.has(move));
    const excess =
      excessAt(added([remaining, contractMargin(graph, moves, marginShare)])) +
      sum(large.map((move) => libraryExcess(move, moves)));
    const cost = sum(moves.map(costOf)) + EXTRA_LIBRARY_COST * (libraries - 1);
    return { moves, excess, remaining, cost };
  }

  const found: (MoveSet & { libraries: Packing })[] = [];
  const isWorthTrying = (moves: readonly Candidate[]): boolean =>
    sum(moves.map(costOf)) <= (found[most - 1]?.cost ?? Infinity) &&
    !found.some((set) => set.moves.every((move) => moves.includes(move)));

  /** Records a set that fits, without the moves that it does not need. Returns the set if it does not fit. */
  function tryMoves(moves: readonly Candidate[]): MoveSet | undefined {
    const inOneClass = setOf(moves);
    if (inOneClass.excess > 0) return inOneClass;
    const libraries = packLibraries(graph, moves, (felts) => excessAt(felts) === 0);
    const set = setOf(moves, libraries.length);
    if (set.excess > 0) return set;
    const smaller = moves.map((spare) => moves.filter((move) => move !== spare));
    if (
      smaller.every((rest) => rest.length === 0 || !isWorthTrying(rest) || tryMoves(rest)) &&
      isWorthTrying(moves)
    ) {
      found.push({ ...set, libraries });
      found.sort(cheaper);
    }
    return undefined;
  }

  /** Takes moves away: first those that keep the class from fitting, and then the dearest that it can spare. */
  function pruned(set: MoveSet): MoveSet {
    const smaller = set.moves.map((spare) => setOf(set.moves.filter((move) => move !== spare)));
    const best = least(smaller, (a, b) => a.excess - b.excess || cheaper(a, b));
    return best && best.excess <= set.excess ? pruned(best) : set;
  }

  const start = setOf([]);
  const indexes = new Map(candidates.map((candidate, index) => [candidate, index]));
  const keyOf = (moves: readonly Candidate[]): string =>
    moves
      .map((move) => indexes.get(move))
      .sort()
      .join();
  let open = [start];
  for (let count = 1; count <= MOST_MOVES && open.length > 0; count++) {
    const extended = open.flatMap(({ moves }) =>
      candidates.filter((move) => !moves.includes(move)).map((move) => [...moves, move]),
    );
    const missed: MoveSet[] = [];
    for (const [index, moves] of uniqueBy(extended, keyOf).entries()) {
      if (index % 200 === 0) await pause(signal);
      const set = isWorthTrying(moves) && tryMoves(moves);
      if (set) missed.push(set);
    }
    open = count === 1 ? missed : mostPromising(missed, start.excess);
  }
  // Code that many entry points share leaves only with the last of them, which adding moves can miss.
  if (search.isAutomatic) tryMoves(pruned(setOf(candidates)).moves);
  return found.slice(0, most).map(({ libraries }) => libraries);
}
