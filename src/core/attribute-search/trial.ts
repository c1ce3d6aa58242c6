import type { ClassCode } from '../explain/class-code.ts';
import type { Breach } from '../limits.ts';
import { least, sum } from '../lists.ts';
import type { ContractSize } from '../measurement.ts';
import type { Goal } from '../report.ts';
import { costOf } from '../sweep/ranking.ts';
import type { Variant } from '../variant.ts';

/** A variant that was built, and what came of it. */
export interface Trial {
  readonly variant: Variant;
  /** The tuned contracts. */
  readonly contracts: ContractSize[];
  readonly bytecodeL2Gas: number;
  /** Null when the tests were not run. */
  readonly gas: number | null;
  /** Of any contract, tuned or not. */
  readonly breaches: readonly Breach[];
  /** Of the tuned contracts. A build that is made for its gas has none. */
  readonly code: readonly ClassCode[];
}

export interface Aim {
  readonly goal: Goal;
  readonly calls: number | null;
  /** The most gas that a winner may use. */
  readonly maxGas: number | null;
}

export const BY_SIZE: Aim = { goal: 'size', calls: null, maxGas: null };

/** The share of the cost that an edit must save to be worth a reviewer's time. */
export const EDIT_PRICE = 0.001;

const overLimits = ({ breaches }: Trial): number =>
  sum(breaches.map(({ excess, limit }) => excess / Math.max(limit, 1)));

export const gasExcess = ({ gas }: Pick<Trial, 'gas'>, { maxGas }: Pick<Aim, 'maxGas'>): number =>
  Math.max(0, (gas ?? 0) - (maxGas ?? Infinity));

const priced = (trial: Trial, { goal, calls }: Aim): number =>
  Number(costOf({ ...trial, strategy: trial.variant.strategy }, goal, calls)) *
  (1 + EDIT_PRICE * trial.variant.attributes.length);

/** Negative if `a` is better. To fit the limits comes first, then the bound on gas, then cost. */
export const compareTrials = (a: Trial, b: Trial, aim: Aim): number =>
  overLimits(a) - overLimits(b) ||
  gasExcess(a, aim) - gasExcess(b, aim) ||
  priced(a, aim) - priced(b, aim);

/** Whether a contract is over a limit that was within them all at the start. */
export const breaksAnother = (trial: Pick<Trial, 'breaches'>, start: Trial): boolean =>
  trial.breaches.some(({ contract }) => !start.breaches.some((old) => old.contract === contract));

/** Of equals, the first. */
export const bestOf = (first: Trial, others: readonly (Trial | undefined)[], aim: Aim): Trial =>
  least([first, ...others.filter((trial) => trial !== undefined)], (a, b) =>
    compareTrials(a, b, aim),
  ) ?? first;

/** Builds variants while it has builds left. */
export interface Builder {
  /** Nothing if the variant does not compile, if its tests fail, or if no build is left. */
  readonly build: (variant: Variant) => Promise<Trial | undefined>;
  readonly left: () => number;
}

/** The same builder, which keeps some of its builds for later. */
export const keeping = (builder: Builder, kept: number): Builder => {
  const left = (): number => Math.max(0, builder.left() - kept);
  return { left, build: async (variant) => (left() > 0 ? builder.build(variant) : undefined) };
};
