import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { exitedWith } from '../../process/run.ts';
import { diagnose } from '../../toolchain/failure.ts';
import { artifactFiles } from '../../toolchain/scarb/artifacts.ts';
import { buildArgs, incrementalEnv } from '../../toolchain/scarb/commands.ts';
import { usesDeployableClasses } from '../../toolchain/snforge/commands.ts';
import type { Lab } from '../lab/lab.ts';
import { writeManifest } from '../lab/snapshot.ts';
import { type Order, PRIORITY, rootFor } from './orders.ts';

/** A finished test build, moved out of its copy. */
export interface TestBuild {
  readonly folder: string;
  readonly files: readonly string[];
}

/** The build that snforge would start. With a `filter`, only tests whose name holds it compile. */
export function buildTests(
  lab: Lab,
  order: Order & { filter?: string | undefined },
): Promise<Outcome<TestBuild>> {
  return lab.submit(order, order.priority ?? PRIORITY.testBuild, async (copy) => {
    writeManifest(copy.prefix, lab.project.manifest.path, rootFor(lab, order));
    const kinds = usesDeployableClasses(lab.options)
      ? (['starknet-contract', 'test'] as const)
      : (['test'] as const);
    const targets = order.members.flatMap(({ testTargets }) => testTargets);
    const env = { ...incrementalEnv(targets.length > 1), SNFORGE_TEST_FILTER: order.filter };
    const finished = await copy.exec(
      lab.project.scarb.path,
      buildArgs(kinds, lab.options, order.members),
      env,
    );
    if (!exitedWith(finished, 0)) return copy.fail(diagnose('test-build', finished));

    const folder = lab.scratch('tests');
    const files = artifactFiles(copy.artifacts);
    for (const file of files) renameSync(join(copy.artifacts, file), join(folder, file));
    return succeeded({ folder, files });
  });
}
