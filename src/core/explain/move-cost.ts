// A plan is the set of moves with the least cost. The weights here are judgements and not measurements:
// they only have to put the moves in the order in which a developer would choose them.
import { sum } from '../lists.ts';
import type { ClassCode, EntryPoint } from './class-code.ts';
import type { Candidate } from './movable.ts';
import { type MoveRules, namesEntryPoint } from './move-rules.ts';
import { upgradesOf } from './staying.ts';

const FOR_USERS =
  /^_*(safe_?|cast_?)?(transfer|approve|swap|mint|deposit|withdraw|stake|claim|vote|execute__|validate__)/i;
const FOR_ADMINS = /^(set_|(un)?pause|initialize)|owner|_role$/i;

/** How often an entry point is paid for, beside an ordinary one. A view is mostly read for free. */
const USE = { constructor: 0.1, viewOrAdmin: 0.3, ordinary: 1, forUsers: 16 };

function usualUse({ name, kind, isView }: EntryPoint): number {
  if (kind === 'constructor') return USE.constructor;
  if (isView || FOR_ADMINS.test(name)) return USE.viewOrAdmin;
  return FOR_USERS.test(name) ? USE.forUsers : USE.ordinary;
}

/** The work of a move, where 1 is a function of the workspace with few arguments. */
const WORK = {
  ofAnyMove: 1,
  inDependency: 0.6,
  ofEntryPoint: 0.1,
  /** The impl that a component provides has to be written out. */
  ofEmbeddedEntryPoint: 0.5,
  perCallSite: 0.1,
  perFeltPassed: 0.01,
  perGenericInstance: 0.1,
  /** Each of the three kinds of repeated work counts up to this much. */
  mostOfRepeatedWork: 0.5,
  /** Each type that needs a `Serde` counts 1, up to this much. */
  mostOfSerde: 2,
};

function workOf({ movable, instances }: Candidate): number {
  const { kind, owner, impl, callSites, needsSerde, dataFelts } = movable;
  const ofEntryPoint = impl?.isAlias ? WORK.ofEmbeddedEntryPoint : WORK.ofEntryPoint;
  const repeated = [
    WORK.perCallSite * callSites.length,
    WORK.perFeltPassed * dataFelts,
    WORK.perGenericInstance * (instances - 1),
  ];
  return (
    WORK.ofAnyMove +
    (owner === 'workspace' ? 0 : WORK.inDependency) +
    (kind === 'entryPoint' ? ofEntryPoint : 0) +
    Math.min(WORK.mostOfSerde, needsSerde.length) +
    sum(repeated.map((work) => Math.min(WORK.mostOfRepeatedWork, work)))
  );
}

/** What it costs if twice as many calls pay for a move. */
const COST_OF_DOUBLING_CALLS = 0.7;
const CALLS_IN_A_LOOP = 5;
/** The gas of a library call in a loop has no bound. */
const LOOP_COST = 0.8;
/** If an upgrade needs the library, and that is not declared, nobody can repair the contract. */
const UPGRADE_COST = 3;
/** More than any plan costs that leaves the named entry points alone. */
const NAMED_ENTRY_POINT_COST = 50;
export const EXTRA_LIBRARY_COST = 0.7;

/** A move that `--split` writes takes no work. This only keeps the patch short. */
const AUTOMATIC_MOVE_COST = 0.2;

/** Gives the function that ranks a move by the gas that it adds to calls, and by its work if it is made by hand. */
export function moveCosts(
  code: ClassCode,
  { entryPoints: named = [] }: MoveRules,
  isAutomatic: boolean,
): (candidate: Candidate) => number {
  const heaviest = Math.max(...named.map(({ weight }) => weight), Number.MIN_VALUE);
  const shareOf = (entry: EntryPoint): number => {
    const matches = named.filter(({ name }) => namesEntryPoint(name, code, entry));
    return Math.max(0, ...matches.map(({ weight }) => weight)) / heaviest;
  };
  const entries = code.entryPoints.map((entry) => ({ ...entry, share: shareOf(entry) }));
  const upgrades = upgradesOf(code);
  return (candidate) => {
    const { paidBy, inLoop } = candidate.movable;
    const payers = entries.filter(({ name }) => paidBy.includes(name));
    const calls = inLoop ? CALLS_IN_A_LOOP : 1;
    const shares = sum(payers.map(({ share }) => share));
    const use = calls * sum(payers.map(usualUse));
    const ofNamed = shares > 0 ? NAMED_ENTRY_POINT_COST * (1 + calls * shares) : 0;
    if (isAutomatic) return AUTOMATIC_MOVE_COST + use + ofNamed;
    return (
      workOf(candidate) +
      COST_OF_DOUBLING_CALLS * Math.log2(1 + use) +
      (inLoop ? LOOP_COST : 0) +
      (upgrades.some(({ name }) => paidBy.includes(name)) ? UPGRADE_COST : 0) +
      ofNamed
    );
  };
}
