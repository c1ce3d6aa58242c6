import { type CallChoice, callGasOf } from '../calls/call-gas.ts';
import type { Call } from '../calls/calls.ts';
import { budgetBreaches, capBreaches } from '../calls/caps.ts';
import { dearerCallOf } from '../calls/dearer-call.ts';
import { shippedOf } from '../calls/shipped.ts';
import { sizesOf } from '../classes.ts';
import { usageError } from '../errors.ts';
import {
  type Breach,
  bytecodeGas,
  findBreaches,
  libfuncBreaches,
  withExemptions,
} from '../limits.ts';
import { sum } from '../lists.ts';
import type { ContractSize, Measurement, TestGas } from '../measurement.ts';
import { findPath, requirePath } from '../names.ts';
import type { Report, Row } from '../report.ts';
import { sortedBy } from '../text.ts';

export type Weights = Report['weights'];
export type LimitsAndWeights = Pick<
  Report,
  'limits' | 'headroom' | 'weights' | 'exempt' | 'basis' | 'entryPoints'
>;

/** All that turns a measurement into a row. */
export interface RowRules extends LimitsAndWeights, Pick<CallChoice, 'tunedContracts'> {
  /** The calls at the current setting. */
  readonly todaysCalls: readonly Call[];
  /** The libfuncs that are not allowed, and that the classes have at the current setting. */
  readonly todaysLibfuncs: readonly Breach[];
  /** The user has not weighed the calls, so the gas winner may make none of them dearer. */
  readonly guardsCalls: boolean;
}

/** Gives each weight its test's full name. `lenient` drops those whose test was not run. */
export function resolveWeights(
  asked: Weights,
  tests: readonly { name: string }[],
  lenient: boolean,
): Weights {
  const names = tests.map(({ name }) => name);
  const weights = new Map<string, number>();
  for (const { test, weight } of asked) {
    const name = (lenient ? findPath : requirePath)('selected test', test, names);
    if (name === undefined) continue;
    if (weights.has(name)) throw usageError(`${name} has two weights.`, 'Keep one of them.');
    weights.set(name, weight);
  }
  if (names.length > 0 && names.every((name) => weights.get(name) === 0)) {
    throw usageError('Every test has a weight of 0.', 'Give one test a weight above 0.');
  }
  return sortedBy(weights, ([test]) => test).map(([test, weight]) => ({ test, weight }));
}

function weightedGas(tests: readonly TestGas[], weights: Weights): number | null {
  if (tests.length === 0) return null;
  const byTest = new Map(weights.map(({ test, weight }) => [test, weight]));
  const gas = Math.round(sum(tests.map(({ name, gas }) => gas * (byTest.get(name) ?? 1))));
  if (Number.isSafeInteger(gas)) return gas;
  throw usageError('The weighted gas is too large to add up exactly.', 'Scale the weights down.');
}

function statusOf({ failure, dropped }: Measurement, breaches: readonly Breach[]): Row['status'] {
  if (failure) return failure.status;
  if (breaches.length > 0) return 'over-limit';
  return dropped === 'larger' ? 'larger' : 'ok';
}

function failureOfRow({ failure, dropped }: Measurement): Pick<Row, 'failure'> {
  if (!failure) return {};
  const { stage, cause, log, blame } = failure;
  return {
    failure: { stage, cause, log, ...(blame !== 'project' && !dropped && { unfinished: true }) },
  };
}

/** Turns a measurement into a row. Limits and weights enter only here, so they need no build. */
export function toRow(measurement: Measurement, tuned: readonly string[], rules: RowRules): Row {
  const { variant, classes, testOnly, tests, entryPoints, calls, inferred } = measurement;
  const { limits, headroom, weights, exempt } = rules;
  const shipped = measurement.shipped?.ok ? measurement.shipped.value : [];
  const deployable = classes.map(({ path }) => path);
  const sizes = withExemptions(sizesOf(classes), exempt);
  const isTuned = ({ path }: ContractSize): boolean => tuned.includes(path);
  const contracts = sortedBy([...sizes.filter(isTuned), ...testOnly], ({ path }) => path);
  const otherContracts = sizes.filter((size) => !isTuned(size));
  const [before, after] = [rules.todaysCalls, shipped.length > 0 ? shipped : calls];
  const isNew = ({ contract }: Breach): boolean =>
    !rules.todaysLibfuncs.some((old) => old.contract === contract);
  const breaches = [
    ...findBreaches([...contracts, ...otherContracts], limits, headroom),
    ...capBreaches({ before, after }, classes, rules),
    ...budgetBreaches(after, rules),
    ...libfuncBreaches(classes, exempt).filter(isNew),
  ];
  const dearerCall = rules.guardsCalls ? dearerCallOf(after, before, rules) : undefined;
  return {
    strategy: variant.strategy,
    status: statusOf(measurement, breaches),
    inferred: inferred ?? false,
    gas: weightedGas(tests, weights),
    callGas: callGasOf(calls, rules),
    bytecodeL2Gas: contracts.length > 0 ? bytecodeGas(contracts) : null,
    contracts,
    otherContracts,
    tests,
    entryPoints,
    ...(shipped.length > 0 && { shipped: shippedOf(shipped, deployable, rules) }),
    breaches,
    ...(dearerCall && { dearerCall }),
    ...failureOfRow(measurement),
  };
}
