import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { measureError, type TuneError } from '../core/errors.ts';
import type { Job } from '../core/events.ts';
import { contractSizeSchema, type Failure, type Outcome, succeeded } from '../core/measurement.ts';
import { exitedWith } from '../process/run.ts';
import { diagnose } from '../toolchain/failure.ts';
import type { Table } from '../toolchain/manifest/read.ts';
import { forProfile } from '../toolchain/manifest/settings.ts';
import {
  artifactFiles,
  deployableArtifacts,
  readArtifactText,
} from '../toolchain/scarb/artifacts.ts';
import type { WarmUp } from '../toolchain/scarb/blobs.ts';
import { readSierra, sizeOf } from '../toolchain/scarb/classes.ts';
import { buildArgs, incrementalEnv } from '../toolchain/scarb/commands.ts';
import type { Member } from '../toolchain/scarb/project.ts';
import { usesDeployableClasses } from '../toolchain/snforge/commands.ts';
import type { Lab } from './lab.ts';
import { writeManifest } from './snapshot.ts';
import type { Copy } from './workshop.ts';

export const builtClassSchema = z.object({
  member: z.string(),
  /** The name of its Sierra file. */
  file: z.string(),
  hash: z.string(),
  size: contractSizeSchema,
});
export type BuiltClass = z.infer<typeof builtClassSchema>;

export interface Order extends Job {
  readonly priority: number;
  readonly members: readonly Member[];
  /** A root manifest to build as it is, in place of ours with the job's strategy put in. */
  readonly root?: Table | undefined;
}

function prepare(lab: Lab, copy: Copy, { root, strategy }: Order): void {
  const { profile } = lab.options;
  const table = root ? forProfile(root, profile) : forProfile(lab.root, profile, strategy);
  writeManifest(copy.prefix, lab.project.manifest.path, table);
}

/** A deployable build of these members, with CASM. The Sierra classes are moved to `into`. */
export async function buildContracts(
  lab: Lab,
  order: Order & { into?: string; warmUp?: WarmUp | undefined },
): Promise<Outcome<BuiltClass[]>> {
  const members = order.members.filter((member) => member.contractTargets.length > 0);
  if (members.length === 0) return succeeded([]);
  return lab.submit(order, order.priority, async (copy) => {
    prepare(lab, copy, order);
    const folder = copy.artifacts;
    const keepBlobs = await order.warmUp?.({
      ...lab.metadataIn(copy.prefix),
      members,
      strategy: order.strategy,
      folder,
    });
    const env = incrementalEnv(keepBlobs !== undefined || members.length > 1);
    const finished = await copy.exec(
      lab.project.scarb.path,
      buildArgs(['starknet-contract'], lab.options, members),
      env,
    );
    if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));
    keepBlobs?.();

    const classes: BuiltClass[] = [];
    for (const { path, member, sierra: file, casm } of await deployableArtifacts(folder, members)) {
      const sierra = await readSierra(join(folder, file));
      const size = sizeOf(
        path,
        sierra,
        await readArtifactText(join(folder, casm ?? `${path} CASM`)),
      );
      classes.push({ member, file, hash: sierra.hash, size });
      if (order.into) renameSync(join(folder, file), join(order.into, file));
    }
    return succeeded(classes);
  });
}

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
  return lab.submit(order, order.priority, async (copy) => {
    prepare(lab, copy, order);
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

const unchangedFails = (lab: Lab, { stage, cause, output, log }: Failure): TuneError =>
  measureError(
    `The unchanged project fails at the ${stage} stage: ${cause}`,
    `Get \`${stage === 'tests' || stage === 'test-build' ? 'snforge test' : 'scarb build'}\` to pass with the ${lab.options.profile} profile, and run again. The log is ${join(lab.options.out, log)}`,
    output,
  );

/** At the current setting a failure is no row: it ends the run. */
export function required<T>(lab: Lab, outcome: Outcome<T>): T {
  if (outcome.ok) return outcome.value;
  throw unchangedFails(lab, outcome.failure);
}
