import type { GasReport } from '../../core/gas-report/report.ts';
import { grouped } from '../../core/text.ts';
import { figures } from '../explain/function-cells.ts';
import { type Block, type Cell, leftOut } from '../layout/document.ts';
import { namerOf, PARTS, shareOf } from './words.ts';

const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** A narrow terminal has room only for the mean in full. */
const boundCell = (gas: number): Cell => ({ text: grouped(gas), short: COMPACT.format(gas) });

/** A row for each entry point, with the shares of its typical call. */
export function entryPointTable(report: GasReport, most: number): Block[] {
  const nameOf = namerOf(report);
  return [
    {
      kind: 'table',
      columns: [
        { title: 'Entry point', kind: 'name' },
        ...['Calls', 'Least', 'Mean', 'Most'].map((title) => figures(title)),
        ...PARTS.map(({ key, title, short }) =>
          figures(title, { short, ...(key === 'other' && { spare: 1 }) }),
        ),
      ],
      rows: report.entryPoints.slice(0, most).map((row) => {
        const { parts, gas } = row.sample;
        return [
          { text: nameOf(row), short: nameOf(row) },
          { text: grouped(row.calls) },
          boundCell(row.min),
          { text: grouped(row.mean) },
          boundCell(row.max),
          ...PARTS.map(({ key }) => ({ text: parts ? shareOf(parts[key], gas) : '?' })),
        ];
      }),
    },
    ...leftOut(report.entryPoints.length - most),
  ];
}
