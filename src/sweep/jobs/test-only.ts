import { join } from 'node:path';
import { type ContractSize, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Strategy } from '../../core/strategy.ts';
import { exitedWith } from '../../process/run.ts';
import { diagnose } from '../../toolchain/failure.ts';
import type { Artifact } from '../../toolchain/scarb/artifacts.ts';
import { readClass } from '../../toolchain/scarb/classes.ts';
import { compileArgs } from '../../toolchain/snforge/commands.ts';
import type { Lab, Testing } from '../lab/lab.ts';
import { PRIORITY } from './orders.ts';
import type { TestBuild } from './test-builds.ts';

/** A test build emits no CASM, so for a contract that is only there the Sierra compiler makes it. */
export async function weighTestOnly(
  lab: Lab,
  { sierraCompiler }: Testing,
  order: { strategy: Strategy; build: TestBuild; contracts: readonly Artifact[] },
): Promise<Outcome<ContractSize[]>> {
  const { strategy, build, contracts } = order;
  if (contracts.length === 0) return succeeded([]);
  return lab.submit({ task: 'test-only contracts', strategy }, PRIORITY.finish, async (copy) => {
    const sizes: ContractSize[] = [];
    for (const { path, sierra } of contracts) {
      const [file, casm] = [join(build.folder, sierra), join(copy.prefix, 'casm.json')];
      const finished = await copy.exec(sierraCompiler.path, compileArgs(file, casm));
      if (!exitedWith(finished, 0)) return copy.fail(diagnose('casm', finished));
      sizes.push({ ...(await readClass(path, file, casm)).size, testOnly: true });
    }
    return succeeded(sizes);
  });
}
