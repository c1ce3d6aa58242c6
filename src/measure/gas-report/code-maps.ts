import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeMap } from '../../core/gas-report/walk.ts';
import { memoized } from '../../core/lists.ts';
import { annotatedFile } from '../../toolchain/scarb/annotations.ts';
import { compileRawArgs } from '../../toolchain/scarb/casm-sizes.ts';
import { codeMapOf, lineReader } from '../../toolchain/scarb/code-map.ts';
import { readCodeOffsets } from '../../toolchain/scarb/code-offsets.ts';
import { readDebugInfo } from '../../toolchain/scarb/debug-info.ts';
import { decodeSierra } from '../../toolchain/scarb/sierra-program.ts';
import { compileArgs } from '../../toolchain/snforge/commands.ts';
import { compilesWith, packagesIn } from '../read-code.ts';
import type { Run } from '../run.ts';
import type { TestBuild } from '../tests/build.ts';

/** Gives the function that maps a class of the test build to its sources, or says why it cannot. */
export function codeMapper(
  { project, sandbox }: Pick<Run, 'project' | 'sandbox'>,
  { folder, prefix, contracts }: TestBuild,
  sierraCompiler: string,
): (classFile: string | undefined) => Promise<CodeMap | string> {
  const lineAt = lineReader({
    root: join(prefix, project.root),
    packages: packagesIn({ project, sandbox }, prefix),
    edits: [],
  });
  const compiles = (args: readonly string[]): Promise<boolean> =>
    compilesWith(sandbox, sierraCompiler, args);

  return memoized(async (classFile) => {
    if (classFile === undefined) return 'snforge saved no steps of it';
    if (!contracts.some(({ sierra }) => sierra === classFile))
      return 'its class is not one of the test build, and so has no debug info';
    const debug = await readDebugInfo(annotatedFile(folder, classFile));
    const program = decodeSierra(debug.felts, debug.libfuncNames);
    const scratch = sandbox.newFolder('code');
    const [sierra, bare, casm] = [
      join(scratch, 'program.json'),
      join(scratch, 'offsets.json'),
      join(scratch, 'class.json'),
    ];
    writeFileSync(sierra, JSON.stringify(program));
    const compiled = await Promise.all(
      [compileArgs(join(folder, classFile), casm), compileRawArgs(sierra, bare)].map(compiles),
    );
    if (compiled.includes(false))
      return 'universal-sierra-compiler cannot give the offsets of its statements; try a newer one';
    return codeMapOf(program, debug, await readCodeOffsets(casm, bare), lineAt);
  });
}
