import { describeBreach, findBreaches } from '../limits.ts';
import { unique } from '../lists.ts';
import type { ContractSize } from '../measurement.ts';
import { allContracts, type Report, rowOf } from '../report.ts';

/**
 * A warning for each exempt class that fits the limits today, and not at a winner. The build still
 * makes that class, and a deployment tool that sees a new class hash tries to declare it.
 */
export function exemptCrossings(report: Report): string[] {
  const { limits, functions } = report;
  const overLimits = (contracts: readonly ContractSize[]) =>
    findBreaches(
      contracts.filter(({ exempt }) => exempt).map((size) => ({ ...size, exempt: false })),
      limits,
      0,
    );
  const current = rowOf(report, report.current);
  if (!current || allContracts(current).length === 0) return [];
  const overToday = overLimits(allContracts(current)).map(({ contract }) => contract);
  const winners = functions
    ? [functions]
    : unique(Object.values(report.best)).flatMap((strategy) => rowOf(report, strategy) ?? []);
  return winners.flatMap((winner) => {
    const breaches = overLimits(allContracts(winner));
    return unique(breaches.map(({ contract }) => contract))
      .filter((contract) => !overToday.includes(contract))
      .flatMap((contract) => breaches.find((breach) => breach.contract === contract) ?? [])
      .map(
        (breach) =>
          `An exempt contract fits the limits today, but not at the winner ${winner.strategy}: ${describeBreach(breach)}. If you ever declare it, take it out of --exempt.`,
      );
  });
}
