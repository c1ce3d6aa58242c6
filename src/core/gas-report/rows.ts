import { type EntryPointWord, isNamedBy } from '../calls/call-gas.ts';
import { type Call, entryPointPath, mergeCalls } from '../calls/calls.ts';
import type { EntryPointReport, Sample } from './report.ts';

/** One row for each entry point that has a sample, the dearest first. */
export const rowsOf = (
  calls: readonly Call[],
  samples: ReadonlyMap<string, Sample>,
  words: readonly EntryPointWord[],
): EntryPointReport[] =>
  mergeCalls(
    calls.map((call) => ({ ...call, min: call.min ?? call.max })),
    entryPointPath,
  )
    .flatMap((row) => {
      const { contract, entryPoint, kind, min, mean, max } = row;
      const named = words.some(({ name }) => isNamedBy(name, row));
      const sample = samples.get(entryPointPath(row));
      const figures = { calls: row.calls, min, mean, max };
      return sample ? { contract, entryPoint, kind, named, ...figures, sample } : [];
    })
    .sort((a, b) => b.mean - a.mean);
