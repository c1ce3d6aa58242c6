import { stripVTControlCharacters } from 'node:util';
import { sum } from '../../core/lists.ts';
import type { TestOutput } from '../snforge/output.ts';

/* eslint-disable no-control-regex */
/** With colour forced on, a test's own prints cannot pass for one of these. */
const RESULT = /test (\S+) \.\.\. \x1b\[\d+m([\w ]+)\x1b\[0m(?: \(gas usage est\.: (\d+)\))?/g;
const SUMMARY = /test result: \x1b\[\d+m\w+\x1b\[0m\. (\d+) passed; (\d+) failed/g;
/* eslint-enable no-control-regex */

/** Undefined when the result lines do not add up to cairo-test's own count of them. */
export function readCairoTestOutput(output: string): TestOutput | undefined {
  const results = [...output.matchAll(RESULT)].map(([, name = '', status, gas]) => ({
    name,
    status,
    gas,
  }));
  const lines = stripVTControlCharacters(output).split('\n');
  const reasonOf = (name: string): string =>
    lines.findLast((line) => line.startsWith(`   ${name} - `))?.slice(name.length + 6) ?? '';

  const passed = results.filter(({ status }) => status === 'ok');
  const failed = results.filter(({ status }) => status?.startsWith('fail'));
  const summaries = [...output.matchAll(SUMMARY)];
  const counted = (group: number): number => sum(summaries.map((line) => Number(line[group])));
  if (summaries.length === 0 || counted(1) !== passed.length || counted(2) !== failed.length)
    return undefined;
  return {
    // A test under `#[available_gas(static)]` has no estimate.
    passed: passed.map(({ name, gas }) => ({
      name,
      gas: Number(gas ?? 0),
      gasReport: [],
      printedCalls: [],
      fuzzed: false,
    })),
    failed: failed.map(({ name }) => ({ name, reason: reasonOf(name) })),
    ignored: results.filter(({ status }) => status === 'ignored').map(({ name }) => name),
    // cairo-test stops after the first target that has a failure.
    interrupted: failed.length > 0,
    drifts: false,
  };
}
