import { machineError, TuneError } from '../errors.ts';
import { leftOutWarnings } from '../left-out.ts';
import { describeBreach, nearestMiss } from '../limits.ts';
import { least, unique } from '../lists.ts';
import { type Report, type Row, rowOf } from '../report.ts';
import { isThreshold, type Strategy } from '../strategy.ts';
import { compareText, listed, percentChange } from '../text.ts';
import { rankedGas } from './basis.ts';
import { exemptCrossings } from './exempt-crossings.ts';
import { sameCosts } from './ranking.ts';

/** The report's warnings, and those that follow from its rows. */
export function warningsOf(report: Report): string[] {
  const { results, scope, basis } = report;
  const warnings = [
    ...report.warnings,
    ...(report.breaches ?? []).map(
      (breach) => `The network refuses this class: ${describeBreach(breach)}.`,
    ),
    ...leftOutWarnings(report.leftOut),
    ...exemptCrossings(report),
  ];
  const gas = results.map((row) => rankedGas(row, basis)).filter((value) => value !== null);
  if (gas.length < 2 || unique(gas).length > 1) return warnings;
  const varied = scope === 'contracts' ? 'the tuned contracts' : 'any code that inlining changes';
  return [...warnings, `Gas is the same at every threshold: the tests may not call ${varied}.`];
}

/** The error for rows that were cut short through no fault of the project. Undefined if there are none. */
export function unfinishedRowsError(rows: readonly Row[]): TuneError | undefined {
  const unfinished = rows.filter(({ failure }) => failure?.unfinished);
  const failure = unfinished[0]?.failure;
  if (!failure) return undefined;
  const strategies = listed(unfinished.map(({ strategy }) => String(strategy)));
  return machineError(
    `The ${failure.stage} stage of strategy ${strategies} did not finish: ${failure.cause}`,
    `This says nothing about the project, so there is no winner. Run again. The log is ${failure.log} in the output folder.`,
  );
}

export const fitsButFailsTests = (rows: readonly Row[]): Row[] =>
  rows.filter(
    ({ status, contracts, breaches }) =>
      status === 'tests-failed' && contracts.length > 0 && breaches.length === 0,
  );

/** The row that comes closest to the limits, if every row that was built breaks one. */
export function closestToFitting({
  results,
  shard,
}: Pick<Report, 'results' | 'shard'>): Row | undefined {
  const someFit =
    results.some(({ status }) => status === 'ok') || fitsButFailsTests(results).length > 0;
  return shard || someFit || unfinishedRowsError(results) ? undefined : nearestMiss(results);
}

/** The range's upper edge, if a winner's figures are those found there. */
export function winningEdge(report: Report): number | undefined {
  const refined = report.search === 'refine' ? report.results.map(({ strategy }) => strategy) : [];
  const thresholds = [...report.asked, ...refined.filter((at) => at !== report.current)]
    .filter(isThreshold)
    .sort((a, b) => a - b);
  const [bottom, top] = [rowOf(report, thresholds[0]), rowOf(report, thresholds.at(-1))];
  if (!bottom || !top || sameCosts(bottom, top)) return undefined;
  const winners = Object.values(report.best).map((strategy) => rowOf(report, strategy));
  return winners.some((row) => row && sameCosts(row, top)) ? thresholds.at(-1) : undefined;
}

interface TestEffect {
  name: string;
  before: number;
  /** The test's gas under each of the strategies that were asked about. */
  after: number[];
}

/** What moving from the current setting does to each test, the worst hit first. */
export function testEffects(report: Report, strategies: readonly Strategy[]): TestEffect[] {
  const gasByName = (row: Row | undefined): Map<string, number> =>
    new Map(row?.tests.map(({ name, gas }) => [name, gas]));
  const columns = strategies.map((strategy) => gasByName(rowOf(report, strategy)));
  const worst = ({ before, after }: TestEffect): number =>
    least(
      after.map((gas) => percentChange(before, gas) ?? Number.MAX_VALUE),
      (a, b) => b - a,
    ) ?? 0;
  return [...gasByName(rowOf(report, report.current))]
    .map(([name, before]) => ({
      name,
      before,
      after: columns.map((column) => column.get(name) ?? before),
    }))
    .sort((a, b) => worst(b) - worst(a) || compareText(a.name, b.name));
}
