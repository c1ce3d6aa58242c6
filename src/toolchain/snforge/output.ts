import { stripVTControlCharacters } from 'node:util';
import { sum } from '../../core/lists.ts';
import type { TestGas } from '../../core/measurement.ts';
import { type Calls, readGasTables } from './gas-report.ts';

/**
 * Tests print to the same stream as snforge. Cairo's printing escapes control characters, so with
 * colour forced on, a coloured tag or label can only be snforge's own.
 */
export const COLOUR_ENV = { CLICOLOR_FORCE: '1' };

/* eslint-disable no-control-regex */
const RESULT = /\[\x1b\[\d+m(PASS|FAIL|IGNORE)\x1b\[0m\] (\S+)/;
const SUMMARY = /\x1b\[1mTests\x1b\[0m: (\d+) passed, (\d+) failed/g;
/* eslint-enable no-control-regex */
const GAS = /^ \(.*\bl2_gas: (?:~(\d+)\)|\{[^}]*\bmean: ~(\d+))/;

export interface PassedTest extends TestGas {
  readonly calls: readonly Calls[];
}

export interface TestOutput {
  readonly passed: readonly PassedTest[];
  readonly failed: readonly { name: string; reason: string }[];
  readonly ignored: number;
  /** A fork test ran at the latest block. */
  readonly drifts: boolean;
}

/** Undefined when the result lines do not add up to snforge's own count of them. */
export function readTestOutput(stdout: string): TestOutput | undefined {
  const pieces = stdout.split(RESULT);
  const passed: PassedTest[] = [];
  const failed: { name: string; reason: string }[] = [];
  let ignored = 0;
  for (let index = 1; index < pieces.length; index += 3) {
    const [tag, name = '', coloured = ''] = pieces.slice(index, index + 3);
    const rest = stripVTControlCharacters(coloured);
    const [, gas, mean] = GAS.exec(rest) ?? [];
    if (tag === 'IGNORE') ignored += 1;
    if (tag === 'FAIL')
      failed.push({ name, reason: /Failure data:\s*(.*)/.exec(rest)?.[1]?.trim() ?? '' });
    if (tag === 'PASS' && (gas ?? mean))
      passed.push({ name, gas: Number(gas ?? mean), calls: readGasTables(rest) });
  }

  const summaries = [...stdout.matchAll(SUMMARY)];
  const counted = (group: number): number =>
    sum(summaries.map((summary) => Number(summary[group])));
  if (summaries.length === 0 || counted(1) !== passed.length || counted(2) !== failed.length)
    return undefined;
  return { passed, failed, ignored, drifts: /^Latest block number = \d+ for url/m.test(stdout) };
}
