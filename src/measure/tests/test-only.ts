import { join } from 'node:path';
import { uniqueBy } from '../../core/lists.ts';
import { type ContractSize, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { exitedWith } from '../../process/run.ts';
import { type Copies, PRIORITY } from '../../sandbox/copies.ts';
import { diagnose } from '../../toolchain/failure.ts';
import type { Tool } from '../../toolchain/open-tool.ts';
import { readClass } from '../../toolchain/scarb/classes.ts';
import { compileArgs } from '../../toolchain/snforge/commands.ts';
import type { TestBuild } from './build.ts';

/** A test build emits no CASM, so for a contract that is only there the Sierra compiler makes it. */
export async function measureTestOnly(
  copies: Copies,
  sierraCompiler: Tool | undefined,
  { variant, build, paths }: { variant: Variant; build: TestBuild; paths: readonly string[] },
): Promise<Outcome<ContractSize[]>> {
  const contracts = uniqueBy(
    build.contracts.filter(({ path }) => paths.includes(path)),
    ({ path }) => path,
  );
  if (contracts.length === 0 || !sierraCompiler) return succeeded([]);
  return copies.run(
    { task: 'test-only contracts', variant, priority: PRIORITY.tests },
    async (copy) => {
      const sizes: ContractSize[] = [];
      for (const { path, sierra } of contracts) {
        const [file, casm] = [join(build.folder, sierra), join(copy.prefix, 'casm.json')];
        const finished = await copy.exec(sierraCompiler.path, compileArgs(file, casm));
        if (!exitedWith(finished, 0)) return copy.fail(diagnose('casm', finished));
        sizes.push({ ...(await readClass(path, file, casm)).size, testOnly: true });
      }
      return succeeded(sizes);
    },
  );
}
