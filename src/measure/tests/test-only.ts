import { join } from 'node:path';
import { type ContractSize, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { exitedWith } from '../../process/run.ts';
import { type Copies, PRIORITY } from '../../sandbox/copies.ts';
import { diagnose } from '../../toolchain/failure.ts';
import type { Tool } from '../../toolchain/open-tool.ts';
import { readClass } from '../../toolchain/scarb/classes.ts';
import { compileArgs } from '../../toolchain/snforge/commands.ts';

/** A test build emits no CASM, so for a contract that is only there the Sierra compiler makes it. */
export async function weighTestOnly(
  copies: Copies,
  sierraCompiler: Tool | undefined,
  order: {
    variant: Variant;
    folder: string;
    contracts: readonly { path: string; sierra: string }[];
  },
): Promise<Outcome<ContractSize[]>> {
  const { variant, folder, contracts } = order;
  if (contracts.length === 0 || !sierraCompiler) return succeeded([]);
  return copies.run(
    { task: 'test-only contracts', variant, priority: PRIORITY.tests },
    async (copy) => {
      const sizes: ContractSize[] = [];
      for (const { path, sierra } of contracts) {
        const [file, casm] = [join(folder, sierra), join(copy.prefix, 'casm.json')];
        const finished = await copy.exec(sierraCompiler.path, compileArgs(file, casm));
        if (!exitedWith(finished, 0)) return copy.fail(diagnose('casm', finished));
        sizes.push({ ...(await readClass(path, file, casm)).size, testOnly: true });
      }
      return succeeded(sizes);
    },
  );
}
