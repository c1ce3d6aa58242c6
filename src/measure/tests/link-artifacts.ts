import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { copyEntries } from '../../files/copy.ts';
import { isInside } from '../../files/paths.ts';
import { exitedWith } from '../../process/run.ts';
import type { Copy, Order } from '../../sandbox/copies.ts';
import type { Snapshot } from '../../sandbox/snapshot.ts';
import { diagnose } from '../../toolchain/failure.ts';
import { buildScriptArgs, type Selection } from '../../toolchain/scarb/commands.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import type { Extras } from '../../toolchain/snforge/commands.ts';
import { linkTraceFolder } from '../../toolchain/snforge/saved-trace.ts';
import type { Files } from '../build/files.ts';
import type { TestBuild } from './build.ts';

export interface TestOrder extends Pick<Order, 'allCores'> {
  readonly variant: Variant;
  readonly build: TestBuild;
  /** What `scarb build` would have left, for tests that read it. */
  readonly deployable?: Files | undefined;
  /** Narrows the selected tests further. */
  readonly only?: ((name: string) => boolean) | undefined;
  readonly extras?: Extras;
  /** Where the traces of `extras.steps` are to be saved. */
  readonly traceFolder?: string;
  /** For snforge: a change to what `scarb metadata` tells it. */
  readonly metadata?: (text: string) => string;
  /** For snforge: a hash of the tests' code. Set only if that and the build's contracts decide their results. */
  readonly codeHash?: string;
}

function link(folder: string, files: Files): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, source] of files) {
    rmSync(join(folder, name), { force: true });
    symlinkSync(source, join(folder, name));
  }
}

/** Gives the function that makes a copy look as it would after `scarb build` and a test build. */
export function artifactLinker(
  snapshot: Pick<Snapshot, 'copied' | 'prefix'>,
  project: Pick<Project, 'profiles' | 'members' | 'scarb'>,
  selection: Selection,
  signal: AbortSignal,
) {
  return async (
    copy: Copy,
    { build, deployable, only, traceFolder }: TestOrder,
  ): Promise<Outcome<null>> => {
    const data = snapshot.copied.filter(({ path }) =>
      isInside(copy.artifacts, join(copy.prefix, path)),
    );
    await copyEntries(data, snapshot.prefix, copy.prefix, signal);
    // A test can name the folder of any profile, and is to find the variant's classes there.
    for (const profile of deployable ? project.profiles : [])
      link(join(dirname(copy.artifacts), profile), deployable ?? new Map());

    const files = new Map(build.files);
    for (const { file, tests, copyTo } of build.lists) {
      if (!only || tests.every(({ name }) => only(name))) continue;
      const narrowed = join(build.folder, `${file}.some-tests-${copy.number}`);
      copyTo(narrowed, only);
      files.set(file, narrowed);
    }
    link(copy.artifacts, files);
    if (traceFolder)
      for (const { root } of project.members) linkTraceFolder(join(copy.prefix, root), traceFolder);

    // Tests may read what it writes, and the builds ran it in other copies.
    for (const { name } of project.members.filter(({ hasBuildScript }) => hasBuildScript)) {
      const finished = await copy.exec(project.scarb.path, buildScriptArgs(selection, name));
      if (!exitedWith(finished, 0)) return copy.fail(diagnose('test-build', finished));
    }
    return succeeded(null);
  };
}

export type LinkArtifacts = ReturnType<typeof artifactLinker>;
