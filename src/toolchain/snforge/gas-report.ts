import type { EntryPointGas } from '../../core/measurement.ts';
import { sortedBy } from '../../core/text.ts';

/** One test's calls of one entry point. */
export type Calls = EntryPointGas;

/** Cairo's printing cannot emit the rounded corners, so a test cannot pass off a table. */
const TABLE = /^╭.*\n([^╰]*)╰/gm;
const TITLE = /^\| (?:(\S+) Contract|forked contract.*\n\| \(class hash: (\S+)\))/;
const ROW = /^\| (\S+) +\| (\d+) +\| (\d+) +\| (\d+) +\| \d+ +\| (\d+) +\|$/gm;

/** Reads the tables that `--gas-report` prints under a test's result. */
export function readGasTables(text: string): Calls[] {
  return [...text.matchAll(TABLE)].flatMap(([, table = '']) => {
    const [, name, classHash] = TITLE.exec(table) ?? [];
    return [...table.matchAll(ROW)].map(([, entryPoint = '', min, max, mean, calls]) => ({
      contract: name ?? classHash ?? '',
      entryPoint,
      calls: Number(calls),
      min: Number(min),
      max: Number(max),
      mean: Number(mean),
    }));
  });
}

/** One entry for each entry point, over all tests, or for each test where a call names its test. */
export function combineCalls(all: readonly Calls[]): EntryPointGas[] {
  const totals = new Map<string, Calls & { gas: number }>();
  for (const calls of all) {
    const key = `${calls.contract} ${calls.entryPoint} ${calls.test ?? ''}`;
    const total = totals.get(key) ?? { ...calls, calls: 0, gas: 0 };
    totals.set(key, {
      ...total,
      calls: total.calls + calls.calls,
      min: Math.min(total.min, calls.min),
      max: Math.max(total.max, calls.max),
      gas: total.gas + calls.mean * calls.calls,
    });
  }
  return sortedBy(totals, ([key]) => key).map(([, { gas, ...total }]) => ({
    ...total,
    mean: Math.round(gas / total.calls),
  }));
}
