// What `--split` and an apply do about the class hashes of a split project.
import { TuneError } from '../core/errors.ts';
import type { Variant } from '../core/variant.ts';
import type { Run } from '../measure/run.ts';
import type { Refreshed } from '../measure/split/library-hashes.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import { requireCurrent } from './current-failure.ts';

/** The variant as it is to be written. `outcome` starts the error, as in "Nothing was written". */
export async function withWrittenHashes(
  run: Run,
  variant: Variant,
  outcome: string,
): Promise<Refreshed> {
  const order = { variant, priority: PRIORITY.contracts };
  const refreshed = requireCurrent(run, await run.libraryHashes.refresh(order));
  const library = refreshed.libraries.find(({ hasClosure }) => hasClosure);
  if (!library) return refreshed;
  throw new TuneError(
    'not-applied',
    `${outcome}: ${library.path} uses a closure, so its class hash depends on the folder that it is built in, and no constant can hold it.`,
    'Replace the closure in the moved code with a function or a loop.',
  );
}
