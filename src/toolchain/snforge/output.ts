import { stripVTControlCharacters } from 'node:util';
import type { Resources } from '../../core/calls/resources.ts';
import { sum } from '../../core/lists.ts';
import type { EntryPointGas, TestGas } from '../../core/measurement.ts';
import { readGasTables } from './gas-report.ts';
import { readResources } from './resources.ts';
import { type PrintedCall, readTrace } from './trace.ts';

/**
 * Tests print to the same stream as snforge. Cairo's printing escapes control characters, so with
 * colour forced on, a coloured tag or label can only be snforge's own.
 */
export const COLOUR_ENV = { CLICOLOR_FORCE: '1' };

/* eslint-disable no-control-regex */
const RESULT = /\[\x1b\[\d+m(PASS|FAIL|IGNORE)\x1b\[0m\] (\S+)/;
const SUMMARY = /\x1b\[1mTests\x1b\[0m: (\d+) passed, (\d+) failed/g;
/* eslint-enable no-control-regex */

/** One kind of gas in the rest of a result line: a figure, or the mean of a fuzz test. */
function gasIn(rest: string, kind: string): number | undefined {
  const figure = new RegExp(String.raw`^ \(.*?\b${kind}: (?:\{[^}]*\bmean: )?~(\d+)`).exec(
    rest,
  )?.[1];
  return figure === undefined ? undefined : Number(figure);
}

export interface PassedTest extends TestGas {
  readonly l1Gas?: number | undefined;
  readonly l1DataGas?: number | undefined;
  /** The rows of its `--gas-report`. */
  readonly gasReport: readonly EntryPointGas[];
  /** Its calls. Without a trace, each row of the gas report stands for calls that completed. */
  readonly printedCalls: readonly PrintedCall[];
  readonly resources?: Resources | undefined;
  readonly fuzzed: boolean;
}

export interface TestOutput {
  readonly passed: readonly PassedTest[];
  readonly failed: readonly { name: string; reason: string }[];
  readonly ignored: readonly string[];
  /** A failure may have kept other tests from running. */
  readonly interrupted: boolean;
  /** A fork test ran at the latest block. */
  readonly drifts: boolean;
}

/** What the VM wraps around a cause: where it happened, and through which calls. */
const TRACE =
  /(Got an exception while executing a hint|Hint Error|Execution failed\. Failure reason):|Error at pc=\S+|Cairo traceback .*|Unknown location .*|\d+: Error in .*|Error in contract \(.*/g;
const END_OF_DATA =
  /^(note: |stack backtrace|error occurred in|Fuzzer arguments|Running \d|Tests: |Collected )/m;

function reasonIn(text: string): string {
  const data = text.split('Failure data:')[1]?.split(END_OF_DATA)[0] ?? '';
  const reason = data.replace(TRACE, '').replace(/\s+/g, ' ').trim();
  return (reason || (data.trim().split('\n')[0] ?? '')).slice(0, 500);
}

interface Printing {
  /** The names that several contracts have. */
  readonly sharedNames?: readonly string[];
  /** snforge was asked for our trace. */
  readonly isTraced?: boolean;
}

function callsIn(
  coloured: string,
  rest: string,
  test: string,
  { sharedNames = [], isTraced }: Printing,
) {
  const rows = readGasTables(rest);
  return {
    gasReport: rows.map((row) => (sharedNames.includes(row.contract) ? { ...row, test } : row)),
    // A fuzz test has no table, and its trace is of one run only.
    printedCalls:
      isTraced && rows.length > 0
        ? readTrace(coloured)
        : rows.map((row): PrintedCall => ({ ...row, depth: 0, outcome: 'completed' })),
  };
}

/** Undefined when the result lines do not add up to snforge's own count of them. */
export function readTestOutput(stdout: string, printing: Printing = {}): TestOutput | undefined {
  const pieces = stdout.split(RESULT);
  const passed: PassedTest[] = [];
  const failed: { name: string; reason: string }[] = [];
  const ignored: string[] = [];
  for (let index = 1; index < pieces.length; index += 3) {
    const [tag, name = '', coloured = ''] = pieces.slice(index, index + 3);
    const rest = stripVTControlCharacters(coloured);
    const gas = gasIn(rest, 'l2_gas');
    if (tag === 'IGNORE') ignored.push(name);
    if (tag === 'FAIL') failed.push({ name, reason: reasonIn(rest) });
    if (tag === 'PASS' && gas !== undefined)
      passed.push({
        name,
        gas,
        l1Gas: gasIn(rest, 'l1_gas'),
        l1DataGas: gasIn(rest, 'l1_data_gas'),
        ...callsIn(coloured, rest, name, printing),
        resources: readResources(rest),
        fuzzed: rest.startsWith(' (runs: '),
      });
  }

  const summaries = [...stdout.matchAll(SUMMARY)];
  const counted = (group: number): number =>
    sum(summaries.map((summary) => Number(summary[group])));
  if (summaries.length === 0 || counted(1) !== passed.length || counted(2) !== failed.length)
    return undefined;
  return {
    passed,
    failed,
    ignored,
    interrupted: stdout.includes('Interrupted execution of'),
    drifts: /^Latest block number = \d+ for url/m.test(stdout),
  };
}
