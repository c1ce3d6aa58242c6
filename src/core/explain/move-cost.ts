import { sum } from '../lists.ts';
import type { ClassCode, EntryPoint } from './class-code.ts';
import type { Candidate } from './movable.ts';
import { type MoveRules, namesEntryPoint } from './move-rules.ts';

const FOR_USERS =
  /^_*(safe_?|cast_?)?(transfer|approve|swap|mint|deposit|withdraw|stake|claim|vote|execute__|validate__)/i;
const FOR_ADMINS = /^(set_|(un)?pause|initialize)|owner|_role$/i;
/** If an upgrade leaves the class hash unset, and upgrading needs the library, nobody can repair the contract. */
const UPGRADES = /^_*(upgrade|replace_(to|class))(_?and_?call)?$/i;
const UPGRADE_COST = 3;

/** A guess at how often an entry point is paid for, beside an ordinary one. A view is mostly read for free. */
function usualUse({ name, kind, isView }: EntryPoint): number {
  if (kind === 'constructor') return 0.1;
  if (isView || FOR_ADMINS.test(name)) return 0.3;
  return FOR_USERS.test(name) ? 16 : 1;
}

const CALLS_IN_A_LOOP = 5;
/** More than any plan costs that leaves the named entry points alone. */
const NAMED_ENTRY_POINT_COST = 50;
export const EXTRA_LIBRARY_COST = 0.7;

/** The work of a move, where 1 is a function of the workspace with few arguments. */
function workOf({ movable, instances }: Candidate): number {
  const { kind, owner, impl, callSites, needsSerde, dataFelts } = movable;
  // One entry point of an embedded impl can move only if the impl is written out.
  const forEntryPoint = impl?.isAlias ? 0.5 : 0.1;
  return (
    1 +
    (owner === 'workspace' ? 0 : 0.6) +
    (kind === 'entryPoint' ? forEntryPoint : 0) +
    Math.min(0.5, callSites.length / 10) +
    Math.min(2, needsSerde.length) +
    Math.min(0.5, dataFelts / 100) +
    Math.min(0.5, (instances - 1) / 10)
  );
}

/** Gives the function that ranks a move by its work, and by the gas that it adds to calls. */
export function moveCosts(
  code: ClassCode,
  { entryPoints: named = [] }: MoveRules,
): (candidate: Candidate) => number {
  const heaviest = Math.max(...named.map(({ weight }) => weight), Number.MIN_VALUE);
  const shareOf = (entry: EntryPoint): number => {
    const matches = named.filter(({ name }) => namesEntryPoint(name, code, entry));
    return Math.max(0, ...matches.map(({ weight }) => weight)) / heaviest;
  };
  const entries = code.entryPoints.map((entry) => ({ ...entry, share: shareOf(entry) }));
  return (candidate) => {
    const { paidBy, inLoop } = candidate.movable;
    const payers = entries.filter(({ name }) => paidBy.includes(name));
    const calls = inLoop ? CALLS_IN_A_LOOP : 1;
    const shares = sum(payers.map(({ share }) => share));
    return (
      workOf(candidate) +
      0.7 * Math.log2(1 + calls * sum(payers.map(usualUse))) +
      (inLoop ? 0.8 : 0) +
      (paidBy.some((name) => UPGRADES.test(name)) ? UPGRADE_COST : 0) +
      (shares > 0 ? NAMED_ENTRY_POINT_COST * (1 + calls * shares) : 0)
    );
  };
}
