import type { ClassCode } from '../explain/class-code.ts';
import { feltsOf, GAS_PER_FELT } from '../limits.ts';
import { least, sum } from '../lists.ts';
import type { Goal, Row } from '../report.ts';
import { type Pricing, rankedGas } from '../sweep/basis.ts';
import { costOf } from '../sweep/ranking.ts';
import type { Variant } from '../variant.ts';

/** A variant that was built, and what came of it. Its other contracts are those that were built too. */
export interface Trial extends Row {
  readonly variant: Variant;
  /** The felts by which its edits enlarge contracts that are not tuned. */
  readonly growth: number;
  /** The functions of the classes that were built. Empty if they were not asked for. */
  readonly code: readonly ClassCode[];
}

/** What the search ranks variants by. */
export interface Objective extends Pricing {
  readonly goal: Goal;
  /** The most gas that a winner may use. */
  readonly maxGas: number | null;
}

export const BY_SIZE: Objective = { goal: 'size', basis: 'tests', calls: null, maxGas: null };

export const needsGas = ({ goal, maxGas }: Objective): boolean =>
  goal !== 'size' || maxGas !== null;

/** What to measure of a variant, so that it can be ranked. */
export const wantsFor = (objective: Objective): 'gas' | 'sizes' =>
  needsGas(objective) ? 'gas' : 'sizes';

/** The share of the cost that an edit must save to be worth a reviewer's time. */
export const EDIT_PRICE = 0.001;

const overLimits = ({ breaches }: Trial): number =>
  sum(breaches.map(({ excess, limit }) => excess / Math.max(limit, 1)));

export const gasExcess = (trial: Trial, { basis, maxGas }: Objective): number =>
  Math.max(0, (rankedGas(trial, basis) ?? 0) - (maxGas ?? Infinity));

function pricedCost(trial: Trial, objective: Objective): number {
  const { goal } = objective;
  const growth = goal === 'gas' ? 0 : trial.growth * GAS_PER_FELT;
  const cost = Number(costOf(trial, goal, objective)) + growth;
  return cost * (1 + EDIT_PRICE * trial.variant.attributes.length);
}

const isOut = ({ failure, status }: Trial): boolean => failure !== undefined || status === 'larger';

const hasDearerCall = ({ dearerCall }: Trial, { goal }: Objective): boolean =>
  goal === 'gas' && dearerCall !== undefined;

/** Negative if `a` is better. It compares failures first, then the limits, the bounds on gas, and the cost. */
export const compareTrials = (a: Trial, b: Trial, objective: Objective): number =>
  Number(isOut(a)) - Number(isOut(b)) ||
  overLimits(a) - overLimits(b) ||
  Number(hasDearerCall(a, objective)) - Number(hasDearerCall(b, objective)) ||
  gasExcess(a, objective) - gasExcess(b, objective) ||
  pricedCost(a, objective) - pricedCost(b, objective);

/** Whether a contract is over a limit that was within them all at the start. */
export const breaksAnother = (trial: Pick<Trial, 'breaches'>, start: Trial): boolean =>
  trial.breaches.some(({ contract }) => !start.breaches.some((old) => old.contract === contract));

/** The best trial. On a tie, the earlier one wins. */
export const bestOf = (first: Trial, others: readonly Trial[], objective: Objective): Trial =>
  least([first, ...others], (a, b) => compareTrials(a, b, objective)) ?? first;

/** The felts by which contracts that are not tuned are larger in `after`. */
export const growthOfOthers = (
  before: Pick<Row, 'otherContracts'>,
  after: Pick<Row, 'otherContracts'>,
): number =>
  sum(
    after.otherContracts.map((size) => {
      const old = before.otherContracts.find(({ path }) => path === size.path) ?? size;
      return Math.max(0, feltsOf([size]) - feltsOf([old]));
    }),
  );
