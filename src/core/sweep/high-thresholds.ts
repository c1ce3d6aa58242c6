import { feltsOf, findBreaches } from '../limits.ts';
import { least, neighbours, unique } from '../lists.ts';
import type { ContractSize } from '../measurement.ts';
import type { LimitOptions } from '../options.ts';
import type { Goal, Row } from '../report.ts';
import { isThreshold, type Strategy } from '../strategy.ts';
import type { Pricing } from './basis.ts';
import { costOf, sameCosts } from './ranking.ts';

// With much inlining the compiler folds the text of an `assert!`, and drops the code that builds
// it. So a class can shrink again far above the thresholds that are usually tried.

/** The top of the usual range. */
export const USUAL_MAX = 250;

export const isHighThreshold = (strategy: Strategy): boolean =>
  isThreshold(strategy) && strategy > USUAL_MAX;

/** A class can grow before it shrinks, so the first two are tried whatever lies below them. */
const STEPS = [[1000, 500], [2000], [4000], [8000], [16_000]];
/** A high threshold gets neighbours only if it gains this share over the usual range. */
const MIN_GAIN_TO_REFINE = 0.001;

interface Point {
  readonly at: number;
  readonly row: Row;
}

const sameOutput = (a: Row, b: Row): boolean =>
  sameCosts(a, b) && JSON.stringify(a.contracts) === JSON.stringify(b.contracts);

/**
 * Whether a high threshold is worth its tests, and may win. It buys little gas with much bytecode
 * and a slow build, unless it makes the tuned classes no larger than `today`, or makes them fit.
 */
export function earnsARow(
  sizes: readonly ContractSize[],
  today: readonly ContractSize[],
  { limits, headroom }: LimitOptions,
): boolean {
  const fit = (some: readonly ContractSize[]): boolean =>
    findBreaches(some, limits, headroom).length === 0;
  return feltsOf(sizes) <= feltsOf(today) || (fit(sizes) && !fit(today));
}

function shouldGoHigher(points: readonly Point[], threshold: number): boolean {
  const [top, below] = [threshold, threshold / 2].map(
    (at) => points.find((point) => point.at === at)?.row,
  );
  if (!top || !below || top.failure) return false;
  if (top.status === 'larger' && !sameOutput(top, below))
    return feltsOf(top.contracts) < feltsOf(below.contracts);
  if (top.status === 'over-limit')
    return (
      !points.some(({ row }) => row.status === 'ok') &&
      feltsOf(top.contracts) < feltsOf(below.contracts)
    );
  if (!sameOutput(top, below)) return true;
  // A function of over 1000 felts may still be waiting to be inlined.
  return threshold === 1000 && top.contracts.some(({ casmFelts }) => casmFelts > threshold);
}

function nextStep(points: readonly Point[]): number[] {
  for (const step of STEPS) {
    const missing = step.filter((at) => !points.some((point) => point.at === at));
    if (missing.length > 0) return missing;
    if (!shouldGoHigher(points, Math.max(...step))) break;
  }
  return [];
}

/** The middle of each wide gap beside a high threshold that wins on this goal. */
function aroundWinner(points: readonly Point[], goal: Goal, pricing: Pricing): number[] {
  const cost = ({ row }: Point): number => Number(costOf(row, goal, pricing));
  const bestOf = (some: readonly Point[]) =>
    least(
      some.filter(({ row }) => row.status === 'ok'),
      (a, b) => cost(a) - cost(b),
    );
  const [best, usual] = [bestOf(points), bestOf(points.filter(({ at }) => at <= USUAL_MAX))];
  if (!best || (usual && cost(best) >= cost(usual) * (1 - MIN_GAIN_TO_REFINE))) return [];
  return neighbours(points)
    .filter(([low, high]) => [low, high].includes(best) && low.at >= USUAL_MAX)
    .filter(([low, high]) => high.at >= 1.5 * low.at && !sameOutput(low.row, high.row))
    .map(([low, high]) => Math.floor((low.at + high.at) / 2));
}

/** The next thresholds to try above the usual range, given all rows so far; none when done. */
export function nextHighThresholds(
  rows: readonly Row[],
  goals: readonly Goal[],
  pricing: Pricing,
): number[] {
  const points = rows
    .flatMap((row) => (isThreshold(row.strategy) ? { at: row.strategy, row } : []))
    .sort((a, b) => a.at - b.at);
  const step = nextStep(points);
  const hasHigh = !step.includes(1000) && !step.includes(500);
  return unique([
    ...step,
    ...(hasHigh ? goals.flatMap((goal) => aroundWinner(points, goal, pricing)) : []),
  ]);
}

/** How many builds of the budget of `refine` are kept for high thresholds. */
export const budgetForHigh = (budget: number): number => Math.min(8, Math.floor(budget / 4));

const SLOW_BUILD_FACTOR = 4;
const LEAST_SECONDS = 20;

/** How long a high threshold may take to build, given how long the others took. */
export const timeLimitAfter = (seconds: readonly number[]): number =>
  Math.ceil(Math.max(LEAST_SECONDS, SLOW_BUILD_FACTOR * Math.max(...seconds)));
