import { mergeCalls } from '../../core/calls/calls.ts';
import type { EntryPointGas } from '../../core/measurement.ts';

/** Cairo's printing cannot emit the rounded corners, so a test cannot pass off a table. */
const TABLE = /^╭.*\n([^╰]*)╰/gm;
const TITLE = /^\| (?:(\S+) Contract|forked contract.*\n\| \(class hash: (\S+)\))/;
const ROW = /^\| (\S+) +\| (\d+) +\| (\d+) +\| (\d+) +\| \d+ +\| (\d+) +\|$/gm;

/** Reads the tables that `--gas-report` prints under a test's result. */
export function readGasTables(text: string): EntryPointGas[] {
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
export const combineGasTables = (all: readonly EntryPointGas[]): EntryPointGas[] =>
  mergeCalls(all, ({ contract, entryPoint, test = '' }) => `${contract} ${entryPoint} ${test}`);
