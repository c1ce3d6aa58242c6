import { z } from 'zod';
import { hashFile } from '../../files/hash.ts';
import type { TestOutput } from '../../toolchain/snforge/output.ts';
import { fileNamed } from '../build/files.ts';
import type { Store } from '../cache.ts';
import type { TestOrder } from './link-artifacts.ts';

/** An entry of the cache carries a checksum, so its fields need no second check. */
const outputSchema = z.custom<TestOutput>();

/** What snforge printed when it was last given the same test code and the same classes. */
export interface Remembered {
  readonly output: TestOutput | undefined;
  /** Stores the output of a run, if all its tests passed. */
  readonly keep: (output: TestOutput) => void;
}

/** Undefined unless the order has a `codeHash`. */
export async function remembered(
  store: Store,
  { codeHash, build, only = () => true, extras }: TestOrder,
): Promise<Remembered | undefined> {
  if (codeHash === undefined) return undefined;
  const classes = await Promise.all(
    build.contracts.map(async ({ path, sierra }) => [
      path,
      sierra,
      await hashFile(fileNamed(build.files, sierra)),
    ]),
  );
  const tests = build.lists.flatMap((list) => list.tests.map(({ name }) => name)).filter(only);
  const key = [codeHash, classes, tests.toSorted(), extras];
  return {
    output: store.get(key, outputSchema),
    keep: (output) => (output.failed.length === 0 ? store.set(key, output) : undefined),
  };
}
