import type { Entry, Gate } from '../core/gate/verdict.ts';
import { describeBreach, total } from '../core/limits.ts';
import { FIGURES } from '../core/measurement.ts';
import type { Report } from '../core/report.ts';
import { failingIn } from './gate-reasons.ts';
import { marksOf } from './sweep-table.ts';

type Field = string | number | boolean | null | undefined;

function field(value: Field): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run a text that starts like a formula.
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export const csv = (rows: readonly (readonly Field[])[]): string =>
  rows.map((row) => `${row.map(field).join(',')}\n`).join('');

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

export function gateCsv(gate: Gate): string {
  const isFailing = failingIn(gate);
  const listing = (finding: string, entries: readonly Entry[]): Field[][] =>
    entries.map((entry) => [finding, entry.kind, entry.name, '', '', '', '', '', isFailing(entry)]);
  return csv([
    ['finding', 'kind', 'name', 'figure', 'before', 'after', 'change', 'percent', 'fails'],
    ...gate.changes.map((c) => [
      'changed',
      c.kind,
      c.name,
      c.figure === 'gas' && gate.runner === 'cairo-test' ? 'estimatedGas' : c.figure,
      c.before,
      c.after,
      c.change,
      c.percent,
      c.fails,
    ]),
    ...listing('added', gate.added),
    ...listing('removed', gate.removed),
    ...listing('unmeasured', gate.unmeasured),
    ...gate.breaches.map((b) => [
      'over-limit',
      'contract',
      b.contract,
      b.figure,
      b.limit,
      b.value,
      b.excess,
      '',
      b.fails,
    ]),
  ]);
}
