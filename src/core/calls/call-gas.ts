import { z } from 'zod';
import { usageError } from '../errors.ts';
import { among, sum, unique } from '../lists.ts';
import { hasEnding, nearest, shortestPath } from '../names.ts';
import { listed, sortedBy } from '../text.ts';
import {
  type Call,
  type Calls,
  combineCalls,
  completedCalls,
  type EntryPointId,
  entryPointPath,
  isAmbiguous,
  mayBe,
} from './calls.ts';

/** A word of `--entry-points`: `transfer`, `Vault::deposit` or `all`. */
export interface EntryPointWord {
  readonly name: string;
  readonly weight: number;
}

export const ALL_ENTRY_POINTS = 'all';

export const weightedEntryPointSchema = z.object({
  contract: z.string().describe('Module path'),
  entryPoint: z.string(),
  weight: z.number().nonnegative(),
  outermost: z
    .literal(true)
    .optional()
    .describe('Only the calls that come through no tuned contract count'),
});
export type WeightedEntryPoint = z.infer<typeof weightedEntryPointSchema>;

/** As a user would write it, such as `Vault::deposit`. `contracts` are the paths to tell it from. */
export const entryPointName = (
  { contract, entryPoint }: EntryPointId,
  contracts: readonly string[],
): string => `${shortestPath(contract, contracts)}::${entryPoint}`;

/** Whether a word of `--entry-points` can stand for this entry point. `all` is not matched here. */
export const isNamedBy = (name: string, id: EntryPointId): boolean =>
  hasEnding(entryPointPath(id), name);

/** The gas of a nested call is part of its caller's. `tuned` are the paths of the tuned contracts. */
const isOutermost = ({ callers }: Call, tuned: readonly string[]): boolean =>
  !callers.some((caller) => tuned.some((path) => mayBe(caller, path)));

/** An account may declare these as views, and still every transaction pays for them. */
const OF_EACH_TRANSACTION = ['__validate__', '__execute__'];

/** The entry points that `all` stands for: those through which transactions enter a tuned contract, or else the views. */
export function allEntryPoints(
  called: readonly Call[],
  tuned: readonly string[],
  weight = 1,
): WeightedEntryPoint[] {
  const entering = completedCalls(called).filter(
    (call) => tuned.includes(call.contract) && isOutermost(call, tuned),
  );
  const paid = entering.filter(
    ({ kind, entryPoint }) => kind !== 'view' || OF_EACH_TRANSACTION.includes(entryPoint),
  );
  return combineCalls(paid.length > 0 ? paid : entering).map(({ contract, entryPoint }) => ({
    contract,
    entryPoint,
    weight,
    outermost: true,
  }));
}

/** Which calls make up the call gas. */
export interface CallChoice {
  readonly entryPoints: readonly WeightedEntryPoint[];
  /** The paths of the tuned contracts. */
  readonly tunedContracts: readonly string[];
}

/** The completed calls, without the nested calls of an entry point whose outermost calls count. */
export function shownCalls(
  called: readonly Call[],
  { entryPoints, tunedContracts }: CallChoice,
): Call[] {
  const onlyOutermost = among(entryPoints.filter(({ outermost }) => outermost).map(entryPointPath));
  return completedCalls(called).filter(
    (call) => !onlyOutermost(entryPointPath(call)) || isOutermost(call, tunedContracts),
  );
}

function notCalledError(cause: string, near: string, called: readonly Calls[]) {
  const contracts = unique(called.map(({ contract }) => contract));
  const names = called.map((calls) => entryPointName(calls, contracts));
  return usageError(
    cause,
    names.length > 0
      ? `Add a test that calls it, or name one that the tests call: ${listed(nearest(near, names, names.length), 20)}. Constructors, fuzz tests and calls that revert do not count.`
      : 'The tests complete no call of a contract. Add a test that does, or leave --entry-points out. Constructors, fuzz tests and calls that revert do not count.',
  );
}

/** The called entry point with this name. If several have it, those of the tuned contracts come first. */
function findEntryPoint(name: string, called: readonly Calls[], tuned: readonly string[]) {
  const matches = called.filter((calls) => isNamedBy(name, calls));
  const ofTuned = matches.filter(({ contract }) => tuned.includes(contract));
  const [found, ...more] = ofTuned.length > 0 ? ofTuned : matches;
  if (found && more.length > 0) {
    const contracts = unique(called.map(({ contract }) => contract));
    const names = [found, ...more].map((calls) => entryPointName(calls, contracts));
    throw usageError(
      `The entry point name "${name}" is ambiguous.`,
      `Use one of ${listed(names)}.`,
    );
  }
  return found;
}

/**
 * The entry points that the words of `--entry-points` stand for. A name takes its own weight, also
 * beside `all`. `lenient` skips a name that no test calls, as long as another is called.
 */
export function resolveEntryPoints(
  words: readonly EntryPointWord[],
  allCalled: readonly Call[],
  tuned: readonly string[],
  lenient: boolean,
): WeightedEntryPoint[] {
  const called = combineCalls(completedCalls(allCalled)).filter((calls) => !isAmbiguous(calls));
  const named = new Map<string, WeightedEntryPoint>();
  for (const { name, weight } of words.filter(({ name }) => name !== ALL_ENTRY_POINTS)) {
    const found = findEntryPoint(name, called, tuned);
    if (!found && lenient) continue;
    if (!found) throw notCalledError(`No test calls the entry point "${name}".`, name, called);
    const [path, { contract, entryPoint }] = [entryPointPath(found), found];
    if (named.has(path)) throw usageError(`--entry-points names ${path} twice.`, 'Keep one.');
    named.set(path, { contract, entryPoint, weight });
  }
  const all = words.find(({ name }) => name === ALL_ENTRY_POINTS);
  const others = (all ? allEntryPoints(allCalled, tuned, all.weight) : []).filter(
    (one) => !named.has(entryPointPath(one)),
  );
  const entryPoints = sortedBy([...named.values(), ...others], entryPointPath);

  const asked = words.map(({ name }) => name).join();
  if (entryPoints.length === 0) {
    const what = all ? 'an entry point of a tuned contract' : `"${asked}"`;
    throw notCalledError(`No test calls ${what}.`, asked, called);
  }
  if (entryPoints.every(({ weight }) => weight === 0))
    throw usageError('Every entry point has a weight of 0.', 'Give one of them a weight above 0.');
  return entryPoints;
}

/** The sum of weight times mean gas. Null if there is no entry point, or if one of them was not called. */
export function callGasOf(called: readonly Call[], choice: CallChoice): number | null {
  const means = new Map(
    combineCalls(shownCalls(called, choice)).map((calls) => [entryPointPath(calls), calls.mean]),
  );
  const counted = choice.entryPoints.filter(({ weight }) => weight > 0);
  const gas = Math.round(
    sum(counted.map((one) => one.weight * (means.get(entryPointPath(one)) ?? NaN))),
  );
  if (counted.length === 0 || Number.isNaN(gas)) return null;
  if (Number.isSafeInteger(gas)) return gas;
  throw usageError('The call gas is too large to add up exactly.', 'Scale the weights down.');
}
