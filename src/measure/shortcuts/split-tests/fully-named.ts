import { among } from '../../../core/lists.ts';
import { readSelectors } from '../../../toolchain/scarb/abi.ts';
import { fileNamed } from '../../build/files.ts';
import type { TestBuild } from '../../tests/build.ts';
import type { TestResult } from '../../tests/results.ts';

const selectorsIn = ({ printedCalls }: TestResult): bigint[] =>
  printedCalls.flatMap(({ entryPoint }) => (entryPoint.startsWith('0x') ? BigInt(entryPoint) : []));

/**
 * The tests whose calls snforge would print the same if it had every contract of the build. When a callee
 * lacks an entry point, snforge takes the name from any other contract. Without that one it prints the
 * selector, and an older version cannot trace the test at all.
 */
export async function fullyNamed(
  { contracts, files }: TestBuild,
  passed: readonly TestResult[],
): Promise<TestResult[]> {
  const traced = passed.filter(({ hasGasReport }) => hasGasReport);
  if (traced.flatMap(selectorsIn).length === 0) return traced;
  const known = await Promise.all(
    contracts.map(({ sierra }) => readSelectors(fileNamed(files, sierra))),
  );
  const hasName = among(known.flat());
  return traced.filter((test) => !selectorsIn(test).some(hasName));
}
