import { entryPointPath } from '../../core/calls/calls.ts';
import type { Shipped } from '../../core/calls/shipped.ts';
import { contractPathOf } from '../../core/classes.ts';
import { allContracts, type Report, rowOf } from '../../core/report.ts';
import { compareText, grouped, percentChange } from '../../core/text.ts';
import { type Block, type Cell, changeCell, gasName, leftOut } from '../layout/document.ts';

/** What the gas that a report ranks by is called. */
export const rankedGasName = ({ basis, runner }: Report): string =>
  basis === 'entryPoints' ? 'call gas' : gasName(runner);

/** What `--calls` and a break-even count where call gas ranks, such as "5,800 transfer calls". */
export function countedCalls({ entryPoints }: Report, count: number): string {
  const [only, ...more] = entryPoints.filter(({ weight }) => weight > 0);
  const plural = count === 1 ? '' : 's';
  return only?.weight === 1 && more.length === 0
    ? `${grouped(count)} ${only.entryPoint} call${plural}`
    : `${grouped(count)} round${plural} of these calls`;
}

interface Winner {
  readonly title: string;
  readonly shipped: Shipped;
}

const meanIn = ({ entryPoints }: Shipped, path: string, entryPoint: string) =>
  entryPoints.find((calls) => calls.path === path && calls.entryPoint === entryPoint)?.mean;

const changeOf = (before: number, after: number | null | undefined): Cell =>
  typeof after === 'number' ? changeCell(before, after) : { text: '-' };

/** What each winner does to each entry point of a deployable contract. The entry points of the call gas come first, then the largest changes. */
export function entryPointTable(report: Report, winners: readonly Winner[], most: number): Block[] {
  const current = rowOf(report, report.current);
  const today = current?.shipped;
  if (!today || winners.length === 0) return [];
  const counted = report.entryPoints.filter(({ weight }) => weight > 0).map(entryPointPath);
  const deployable = allContracts(current).map(({ path }) => contractPathOf(path));
  const lines = today.entryPoints
    .map(({ contract, path, entryPoint, mean }) => {
      const means = winners.map(({ shipped }) => meanIn(shipped, path, entryPoint));
      return {
        name: `${contract}::${entryPoint}`,
        isCounted: counted.includes(entryPointPath({ contract: path, entryPoint })),
        isDeployable: deployable.includes(path),
        largest: Math.max(
          ...means.map((after) => Math.abs(percentChange(mean, after ?? mean) ?? 0)),
        ),
        cells: [{ text: grouped(mean) }, ...means.map((after) => changeOf(mean, after))],
      };
    })
    .filter(({ isCounted, isDeployable }) => isCounted || isDeployable)
    .sort(
      (a, b) =>
        Number(b.isCounted) - Number(a.isCounted) ||
        b.largest - a.largest ||
        compareText(a.name, b.name),
    );
  if (lines.length === 0) return [];

  const { callGas } = today;
  const rows = lines
    .slice(0, most)
    .map(({ name, isCounted, cells }): Cell[] => [
      { text: name, short: name, tone: isCounted ? undefined : 'dim' },
      ...cells,
    ]);
  if (callGas !== null && (counted.length > 1 || report.entryPoints[0]?.weight !== 1)) {
    const changes = winners.map(({ shipped }) => changeOf(callGas, shipped.callGas));
    rows.unshift([{ text: 'Call gas', tone: 'bold' }, { text: grouped(callGas) }, ...changes]);
  }

  return [
    {
      kind: 'table',
      columns: [
        { title: 'Gas per call', kind: 'name' },
        { title: `At ${report.current}`, kind: 'figure' },
        ...winners.map(({ title }) => ({ title, kind: 'figure' as const })),
      ],
      rows,
    },
    ...leftOut(lines.length - most),
  ];
}
