import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import which from 'which';
import type { Origin } from '../../core/explain/class-code.ts';
import { unique } from '../../core/lists.ts';
import { writeInside } from '../../files/copy.ts';
import { isInside, upwards } from '../../files/paths.ts';
import { exitedWith, run as runProcess } from '../../process/run.ts';
import { type Copy, PRIORITY } from '../../sandbox/copies.ts';
import { fieldsOf } from '../../sandbox/git/repository.ts';
import { requireFinished } from '../../toolchain/failure.ts';
import { MANIFEST } from '../../toolchain/manifest/read.ts';
import { buildScriptArgs } from '../../toolchain/scarb/commands.ts';
import { filesIn } from '../../toolchain/tree.ts';
import type { Run } from '../run.ts';

/** For each generated source, from the workspace root, how we know that it is generated. */
export type GeneratedFiles = ReadonlyMap<string, string>;

const HEADER_LINES = 5;
const GENERATED_HEADER =
  /^\s*\/\/.*(@generated|auto-?generated|generated (by|from|file|code)|do not edit)/i;
const PROBE = '// scarb-tune: does the build script keep this line?';

const saysGenerated = (text: string): boolean =>
  text.split('\n', HEADER_LINES).some((line) => GENERATED_HEADER.test(line));

/** Git does not count a tracked file as ignored. Without git or a repository, no file is ignored. */
async function ignoredByGit({ project, options, env, signal }: Run, files: readonly string[]) {
  const hasGit = (await which('git', { path: env.PATH, nothrow: true })) !== null;
  if (!hasGit || !upwards(project.root).some((folder) => existsSync(join(folder, '.git'))))
    return [];
  const input = [MANIFEST, ...files].map((file) => `${file}\0`).join('');
  const finished = await runProcess(
    { file: 'git', args: ['check-ignore', '--stdin', '-z'], cwd: project.root, env, input },
    { signal, timeoutSeconds: options.timeoutSeconds },
  );
  requireFinished('git check-ignore', finished);
  const ignored = exitedWith(finished, 0) ? fieldsOf(finished.data) : [];
  // A project that is ignored as a whole only lies inside another's repository.
  return ignored.includes(MANIFEST) ? [] : ignored;
}

/** Adds a line to each source in a copy, and runs the build scripts. A source that loses the line was written anew. */
async function rewrittenIn(copy: Copy, run: Run, sources: ReadonlyMap<string, Buffer>) {
  const { project, options } = run;
  const pathOf = (file: string): string => join(copy.prefix, project.root, file);
  const hasProbe = (path: string) => existsSync(path) && readFileSync(path).includes(PROBE);
  for (const [file, bytes] of sources)
    writeInside(copy.prefix, pathOf(file), Buffer.concat([bytes, Buffer.from(`\n${PROBE}\n`)]));
  try {
    for (const { name } of project.members.filter(({ hasBuildScript }) => hasBuildScript))
      requireFinished(
        'The build script',
        await copy.exec(project.scarb.path, buildScriptArgs(options, name)),
      );
    return [...sources.keys()].filter((file) => !hasProbe(pathOf(file)));
  } finally {
    for (const [file, bytes] of sources) writeInside(copy.prefix, pathOf(file), bytes);
  }
}

/** The files of these functions that are in the workspace, and in which an edit would not last. */
export async function findGeneratedFiles(
  run: Run,
  functions: readonly Origin[],
): Promise<GeneratedFiles> {
  const { project, sandbox } = run;
  const own = unique(
    functions.flatMap(
      ({ owner, kind, file }) => (owner === 'workspace' && kind === 'function' && file) || [],
    ),
  )
    .filter((file) => isInside(project.root, resolve(project.root, file)))
    .sort();
  const copied = new Set(filesIn(sandbox.snapshot.copied));
  const files = own.filter((file) => copied.has(join(project.root, file)));
  const sources = new Map(
    files.map((file) => [file, readFileSync(join(sandbox.snapshot.prefix, project.root, file))]),
  );
  const missing = own.filter((file) => !existsSync(join(project.root, file)));
  const marked = files.filter((file) => saysGenerated(String(sources.get(file))));
  const rewritten = project.members.some(({ hasBuildScript }) => hasBuildScript)
    ? await sandbox.copies.run({ priority: PRIORITY.contracts }, (copy) =>
        rewrittenIn(copy, run, sources),
      )
    : [];
  return new Map([
    ...(await ignoredByGit(run, files)).map((file) => [file, 'git ignores it'] as const),
    ...marked.map((file) => [file, 'its first lines say so'] as const),
    ...[...rewritten, ...missing].map((file) => [file, 'the build script writes it'] as const),
  ]);
}

export const generatedWarnings = (generated: GeneratedFiles): string[] =>
  [...generated].map(
    ([file, reason]) =>
      `${file} was not edited, since it is taken to be generated: ${reason}. To change its attributes, edit what generates it.`,
  );
