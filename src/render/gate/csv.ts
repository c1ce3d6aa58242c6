import type { Entry, Gate } from '../../core/gate/verdict.ts';
import { csv, type Field } from '../layout/csv.ts';
import { failingIn } from './gate-reasons.ts';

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
