import { least, memoized, unique } from '../lists.ts';
import { type CallGraph, callGraphOf } from './call-graph.ts';
import type { ClassCode, Felts } from './class-code.ts';
import {
  codeInLibrary,
  contractMargin,
  describeLibraries,
  movesCalledBy,
  remainingAfter,
} from './libraries.ts';
import { marginOf } from './margins.ts';
import { type Candidate, candidatesIn, emittedSources } from './movable.ts';
import { moveCosts } from './move-cost.ts';
import { isKept, type MoveRules } from './move-rules.ts';
import { type Packing, searchMoves } from './move-search.ts';
import { bySize } from './rows.ts';
import { brokenUnits, type SizeRules, without } from './size-rules.ts';
import { LIBRARY_CALL_GAS, type Movable, type Split, type SplitMove } from './split.ts';

export type PlanRules = SizeRules & MoveRules;

/** A margin is an upper estimate, and real calls take up to this share of it. */
export const USUAL_MARGIN_SHARE = 0.5;

export interface PlanChoice {
  /** For a plan that `--split` is to write: only the entry points that this allows move, and any number of them. */
  readonly writable?: (entryPoint: string) => boolean;
  /** How many plans to look for. */
  readonly most?: number;
  /** How much of the contract's margin has to stay free. Below 1, only a build shows whether a plan fits. */
  readonly marginShare?: number;
  readonly signal?: AbortSignal | undefined;
}

/** The search for moves by hand takes this many of those that save most, that reach most, and that save most for their cost. */
const CANDIDATES = 30;

function shortlist(
  graph: CallGraph,
  candidates: readonly Candidate[],
  costOf: (candidate: Candidate) => number,
  counted: Record<keyof Felts, boolean>,
  most: number,
): Candidate[] {
  const weigh = ({ casm, sierra }: Felts): number =>
    (counted.casm ? casm : 0) + (counted.sierra ? sierra : 0);
  const worthwhile = candidates
    .map((candidate) => ({
      candidate,
      name: candidate.movable.name,
      reached: weigh(graph.reach(candidate.code)),
    }))
    .filter(({ candidate, reached }) => reached > weigh(marginOf(candidate.callFelts)))
    .map((one) => ({ ...one, saved: weigh(graph.retained(one.candidate.code)) }));
  const top = (size: (one: (typeof worthwhile)[number]) => number) =>
    worthwhile.toSorted(bySize(size)).slice(0, most);
  const chosen = [
    ...top(({ saved }) => saved),
    ...top(({ reached }) => reached),
    ...top(({ saved, candidate }) => saved / costOf(candidate)),
  ];
  return unique(chosen.map(({ candidate }) => candidate));
}

/** The largest saving first, but a function before any that calls it, which would else take it along. */
function inOrder(
  graph: CallGraph,
  all: readonly Candidate[],
  done: readonly Candidate[] = [],
): Candidate[] {
  const left = all.filter((move) => !done.includes(move));
  const options = left.map((move) => ({
    move,
    callsAnother: Math.sign(movesCalledBy(graph, [move], left).length),
    remaining: remainingAfter(graph, [...done, move]).casm,
  }));
  const next = least(
    options,
    (a, b) => a.callsAnother - b.callsAnother || a.remaining - b.remaining,
  );
  return next ? inOrder(graph, all, [...done, next.move]) : [...done];
}

function splitOf(code: ClassCode, graph: CallGraph, packing: Packing, estimated: boolean): Split {
  const moves = inOrder(graph, packing.flat());
  const libraries = unique(moves.flatMap((move) => packing.filter((own) => own.includes(move))));
  const [remaining, margin] = [remainingAfter(graph, moves), contractMargin(graph, moves)];
  const describe = (move: Candidate, index: number): SplitMove => {
    const saved = without(
      remainingAfter(graph, moves.slice(0, index)),
      remainingAfter(graph, moves.slice(0, index + 1)),
    );
    return {
      ...move.movable,
      savedFelts: saved.casm,
      savedSierraFelts: saved.sierra,
      libraryFelts: codeInLibrary(graph, [move], moves).casm,
      library: libraries.findIndex((own) => own.includes(move)),
      callGas: LIBRARY_CALL_GAS,
      passesArrays: move.passesArrays,
    };
  };
  return {
    moves: moves.map(describe),
    libraries: describeLibraries(graph, libraries),
    remainingFelts: remaining.casm,
    marginFelts: margin.casm,
    remainingSierraFelts: remaining.sierra,
    marginSierraFelts: margin.sierra,
    estimated,
  };
}

/** Sets of a few moves after which the class and each library fit every limit, the cheapest first. */
export async function splitPlans(
  code: ClassCode,
  rules: PlanRules,
  { writable, most = 1, marginShare = 1, signal }: PlanChoice = {},
): Promise<Split[]> {
  const [sources, broken] = [emittedSources(code), brokenUnits(code, rules)];
  const costOf = memoized(moveCosts(code, rules, !!writable));
  const whole = callGraphOf(code, ({ name }) => sources.has(name));
  const allows = ({ kind, name }: Movable): boolean =>
    !writable || (kind === 'entryPoint' && writable(name));
  const allowed = candidatesIn(code, whole).filter(
    ({ movable }) => allows(movable) && !isKept(code, movable, rules),
  );
  const candidates = shortlist(whole, allowed, costOf, broken, writable ? Infinity : CANDIDATES);
  const names = new Set(candidates.flatMap(({ code: { functions = [] } }) => functions));
  const graph = callGraphOf(code, ({ name }) => names.has(name));
  const packings = await searchMoves(
    { code, rules, graph, candidates, costOf, marginShare, isAutomatic: !!writable, signal },
    most,
  );
  const withoutFeltLimit = { ...rules, limits: { ...rules.limits, casmFelts: null } };
  const { casm, sierra } = brokenUnits(code, withoutFeltLimit);
  return packings.map((packing) => splitOf(code, graph, packing, casm || sierra));
}
