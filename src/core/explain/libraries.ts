import { sum, unique } from '../lists.ts';
import { type CallGraph, type Reached, together } from './call-graph.ts';
import type { Felts } from './class-code.ts';
import { EMPTY_CLASS, marginOf, sharedCallFelts, sharedNumberFelts } from './margins.ts';
import type { Candidate } from './movable.ts';
import { added } from './size-rules.ts';
import type { Library } from './split.ts';

/** What the contract needs beside the code that stays, mostly for calling these moves. `share` scales that upper estimate. */
export function contractMargin(graph: CallGraph, moves: readonly Candidate[], share = 1): Felts {
  const calls = sum(moves.map(({ callFelts }) => callFelts));
  const shared = sharedCallFelts(moves.map(({ movable }) => movable.kind));
  const { casm, sierra } = marginOf(Math.ceil(share * calls) + shared);
  const numbers = sharedNumberFelts(remainingAfter(graph, moves), graph.whole);
  return { casm, sierra: Math.max(sierra, Math.ceil(share * numbers.sierra)) };
}

export const remainingAfter = (graph: CallGraph, moves: readonly Candidate[]): Felts =>
  graph.remaining(codeOf(moves));

const codeOf = (moves: readonly Candidate[]) => together(moves.map(({ code }) => code));

/** The code that a library with these moves holds. Of `all` the moves, it calls the others. */
export const codeInLibrary = (
  graph: CallGraph,
  own: readonly Candidate[],
  all: readonly Candidate[],
): Reached =>
  graph.reach(
    together(own.map(({ libraryCode }) => libraryCode)),
    codeOf(all.filter((move) => !own.includes(move))),
  );

/** The moves outside a library that its code calls. */
export const movesCalledBy = (
  graph: CallGraph,
  own: readonly Candidate[],
  all: readonly Candidate[],
): Candidate[] =>
  all.filter(
    (other) =>
      !own.includes(other) &&
      codeInLibrary(
        graph,
        own,
        all.filter((move) => move !== other),
      ).includes(other.code),
  );

/** The size of a library, with a margin for its entry points and for the library calls that it makes. */
export function libraryFelts(
  graph: CallGraph,
  own: readonly Candidate[],
  all: readonly Candidate[],
): Felts {
  const wrappers = sum(own.map(({ wrapperFelts }) => wrapperFelts));
  const calls = sum(movesCalledBy(graph, own, all).map(({ callFelts }) => callFelts));
  const code = codeInLibrary(graph, own, all);
  return added([
    EMPTY_CLASS,
    code,
    sharedNumberFelts(code, graph.whole),
    marginOf(wrappers + calls),
  ]);
}

/** Puts each move, the largest first, into the first library that has room for it. */
export function packLibraries(
  graph: CallGraph,
  moves: readonly Candidate[],
  fits: (felts: Felts) => boolean,
): Candidate[][] {
  if (fits(libraryFelts(graph, moves, moves))) return [[...moves]];
  const largestFirst = moves
    .map((move) => ({ move, felts: codeInLibrary(graph, [move], moves) }))
    .sort((a, b) => b.felts.casm + b.felts.sierra - a.felts.casm - a.felts.sierra);
  const libraries: Candidate[][] = [];
  for (const { move } of largestFirst) {
    const roomy = libraries.find((own) => fits(libraryFelts(graph, [...own, move], moves)));
    if (roomy) roomy.push(move);
    else libraries.push([move]);
  }
  return libraries;
}

export const describeLibraries = (graph: CallGraph, libraries: readonly Candidate[][]): Library[] =>
  libraries.map((own) => {
    const { casm, sierra } = libraryFelts(graph, own, libraries.flat());
    const called = movesCalledBy(graph, own, libraries.flat());
    const indexes = called.map((move) => libraries.findIndex((other) => other.includes(move)));
    return { casmFelts: casm, sierraFelts: sierra, calls: unique(indexes).sort() };
  });
