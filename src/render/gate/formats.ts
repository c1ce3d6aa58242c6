import type { Baseline } from '../../core/gate/baseline.ts';
import type { Gate } from '../../core/gate/verdict.ts';
import type { Format } from '../../core/options.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { toTerminal } from '../layout/terminal.ts';
import { gateCsv } from './csv.ts';
import { gateDocument } from './gate.ts';

/** Each test, contract and call has one line, so that a diff shows what changed. */
export const baselineJson = (baseline: Baseline): Buffer => toJson(baseline, 2);

export const gateMarkdown = (gate: Gate): string => toMarkdown(gateDocument(gate));

export function renderGate(gate: Gate, format: Format, screen: Screen): string | Buffer {
  switch (format) {
    case 'table':
      // A log has no width, but its reader's window has.
      return toTerminal(gateDocument(gate), { ...screen, overflows: false });
    case 'markdown':
      return gateMarkdown(gate);
    case 'csv':
      return gateCsv(gate);
    case 'json':
      return toJson(gate);
  }
}
