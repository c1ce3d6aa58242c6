import { describeBreach, total } from '../../core/limits.ts';
import { FIGURES } from '../../core/measurement.ts';
import type { Report } from '../../core/report.ts';
import { csv } from '../layout/csv.ts';
import { marksOf } from './sweep-table.ts';

/** A line for each strategy. Sizes are sums over the tuned contracts. */
export const reportCsv = (report: Report): string =>
  csv([
    [
      'strategy',
      'status',
      'gas',
      'bytecodeL2Gas',
      ...FIGURES,
      'inferred',
      'marks',
      'problem',
      ...(report.runner === 'snforge' ? ['callGas'] : ['gasKind']),
    ],
    ...report.results.map((row) => [
      row.strategy,
      row.status,
      row.gas,
      row.bytecodeL2Gas,
      ...FIGURES.map((figure) => (row.contracts.length > 0 ? total(row.contracts, figure) : null)),
      row.inferred,
      marksOf(report, [row]).join(' '),
      row.failure?.cause ?? (row.breaches[0] && describeBreach(row.breaches[0])),
      ...(report.runner === 'snforge' ? [row.callGas] : ['cairo-test estimate']),
    ]),
  ]);
