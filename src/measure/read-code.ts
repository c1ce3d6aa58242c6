import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findClasses, nameOf } from '../core/classes.ts';
import type { ClassCode } from '../core/explain/class-code.ts';
import { memoized, uniqueBy } from '../core/lists.ts';
import type { ContractClass } from '../core/measurement.ts';
import { sortedBy } from '../core/text.ts';
import type { Variant } from '../core/variant.ts';
import { isInside } from '../files/paths.ts';
import { remove } from '../files/temp.ts';
import { exitedWith } from '../process/run.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import { serdeReader } from '../toolchain/cairo/serde-types.ts';
import { filesAround, openSourceFile, type SourcePackage } from '../toolchain/cairo/source-file.ts';
import { requireFinished } from '../toolchain/failure.ts';
import type { Tool } from '../toolchain/open-tool.ts';
import { compileRawArgs, readSegments, readStatementFelts } from '../toolchain/scarb/casm-sizes.ts';
import { readDebugInfo } from '../toolchain/scarb/debug-info.ts';
import { emittedFunctions } from '../toolchain/scarb/emitted-functions.ts';
import { entryPointsOf } from '../toolchain/scarb/entry-points.ts';
import { frameReader, locateImpl } from '../toolchain/scarb/origins.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { decodeSierra, type SierraProgram } from '../toolchain/scarb/sierra-program.ts';
import { type Deployable, fileNamed } from './build/files.ts';

export interface CodeNeeds {
  /** The contracts to read, by words as `--contracts` takes them. Else all that are needed. */
  readonly contracts?: readonly string[];
  /**
   * Each emitted function's felts are exact. With this compiler, so are those of the functions that
   * were inlined into it; without, those are apportioned.
   */
  readonly sierraCompiler?: Pick<Tool, 'path' | 'banner'>;
}

/** Classes with debug info. */
interface DebugBuild extends Deployable {
  readonly variant: Variant;
  /** Maps each member to the prefix of the copy that built it. */
  readonly prefixes: ReadonlyMap<string, string>;
}

/** Runs universal-sierra-compiler as a job. False if it fails, as one older than the project's Sierra does. */
export const compilesWith = (
  { copies }: Pick<Sandbox, 'copies'>,
  sierraCompiler: string,
  args: readonly string[],
): Promise<boolean> =>
  copies.run({ priority: PRIORITY.contracts }, async (copy) => {
    const finished = await copy.exec(sierraCompiler, args);
    requireFinished('universal-sierra-compiler', finished);
    return exitedWith(finished, 0);
  });

/** The CASM felts of each statement. Undefined if the compiler fails. */
async function measureStatements(
  sandbox: Sandbox,
  sierraCompiler: string,
  program: SierraProgram,
): Promise<number[] | undefined> {
  const folder = sandbox.newFolder('code');
  const [input, output] = [join(folder, 'program.json'), join(folder, 'offsets.json')];
  writeFileSync(input, JSON.stringify(program));
  const compiled = await compilesWith(sandbox, sierraCompiler, compileRawArgs(input, output));
  const felts = compiled ? await readStatementFelts(output) : undefined;
  remove(folder);
  return felts;
}

/** The packages of the copy at `prefix`. */
export const packagesIn = (
  { project, sandbox }: { project: Project; sandbox: Sandbox },
  prefix: string,
): SourcePackage[] =>
  sandbox.metadataIn(prefix).metadata.packages.map(({ id, name, root }) => ({
    name,
    root,
    isMember: project.members.some((member) => join(prefix, member.root) === root),
    isEditable: id.includes('(path+'),
  }));

/** The copy has gone on to other jobs, so its sources are read from the snapshot. */
function sourcesOf(
  { project, sandbox }: { project: Project; sandbox: Sandbox },
  variant: Variant,
  prefix: string,
) {
  const inSnapshot = (path: string): string =>
    isInside(prefix, path) ? sandbox.snapshot.prefix + path.slice(prefix.length) : path;
  const packages = packagesIn({ project, sandbox }, prefix).map((one) => ({
    ...one,
    root: inSnapshot(one.root),
  }));
  const root = join(sandbox.snapshot.prefix, project.root);
  const fileAt = memoized((path: string) =>
    openSourceFile(inSnapshot(path), {
      root,
      packages,
      edits: variant.attributes,
      texts: variant.texts,
    }),
  );
  return {
    framesOf: frameReader(fileAt),
    serdeOf: serdeReader(packages),
    filesOf: (contract: string) => filesAround(contract, packages).map(fileAt),
  };
}

export async function readCode(
  run: { project: Project; sandbox: Sandbox },
  build: DebugBuild,
  { contracts = [], sierraCompiler }: CodeNeeds,
): Promise<ClassCode[]> {
  const sourcesIn = memoized((prefix: string) => sourcesOf(run, build.variant, prefix));
  const isAsked = ({ size: { path } }: ContractClass): boolean =>
    contracts.length === 0 || contracts.some((word) => findClasses(word, [path]).length > 0);
  const classes = build.classes.filter(isAsked);
  const code: ClassCode[] = [];
  for (const { member, path, sierra, casm, size } of sortedBy(uniqueBy(classes, nameOf), nameOf)) {
    const { framesOf, serdeOf, filesOf } = sourcesIn(build.prefixes.get(member) ?? '');
    const debug = await readDebugInfo(fileNamed(build.files, sierra));
    const program = decodeSierra(debug.felts, debug.libfuncNames);
    const segments = await readSegments(fileNamed(build.files, casm));
    const measured =
      sierraCompiler === undefined || segments.length === 0
        ? undefined
        : await measureStatements(run.sandbox, sierraCompiler.path, program);
    code.push({
      size,
      entryPoints: await entryPointsOf(debug.interface, debug.functionNames, (impl) =>
        locateImpl(filesOf(path), path, impl),
      ),
      ...emittedFunctions({ program, debug, segments, measured }, framesOf, serdeOf),
    });
  }
  return code;
}
