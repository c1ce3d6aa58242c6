import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { contractSizeSchema, type Outcome, succeeded } from '../core/measurement.ts';
import { exitedWith } from '../process/run.ts';
import { remove } from '../sandbox/temp.ts';
import { diagnose } from '../toolchain/failure.ts';
import { deployableArtifacts } from '../toolchain/scarb/artifacts.ts';
import type { WarmUp } from '../toolchain/scarb/blobs.ts';
import { readClass } from '../toolchain/scarb/classes.ts';
import { buildArgs, incrementalEnv } from '../toolchain/scarb/commands.ts';
import { contractUnits } from '../toolchain/scarb/metadata.ts';
import type { Member } from '../toolchain/scarb/project.ts';
import type { Lab } from './lab.ts';
import { type Order, rootFor } from './orders.ts';
import { writeManifest } from './snapshot.ts';
import type { Copy } from './workshop.ts';

export const builtClassSchema = z.object({
  member: z.string(),
  /** The name of its Sierra file. */
  file: z.string(),
  hash: z.string(),
  mutualRecursion: z.boolean(),
  size: contractSizeSchema,
});
export type BuiltClass = z.infer<typeof builtClassSchema>;

export interface ContractOrder extends Order {
  /** The folder to which the Sierra classes are moved. */
  readonly into?: string;
  readonly warmUp?: WarmUp | undefined;
}

async function compile(
  lab: Lab,
  copy: Copy,
  members: readonly Member[],
  incremental: boolean,
): Promise<Outcome<BuiltClass[]>> {
  const finished = await copy.exec(
    lab.project.scarb.path,
    buildArgs(['starknet-contract'], lab.options, members),
    incrementalEnv(incremental),
  );
  if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));

  const at = (file: string): string => join(copy.artifacts, file);
  const classes: BuiltClass[] = [];
  for (const { path, member, sierra, casm } of await deployableArtifacts(copy.artifacts, members)) {
    const built = await readClass(path, at(sierra), at(casm ?? `${path} CASM`));
    classes.push({ member, file: sierra, ...built });
  }
  return succeeded(classes);
}

/** Nothing if the classes may differ from those of a cold build. */
async function compileWarm(
  lab: Lab,
  copy: Copy,
  { members, strategy, warmUp }: ContractOrder,
): Promise<Outcome<BuiltClass[]> | undefined> {
  const { metadata } = lab.metadataIn(copy.prefix);
  const units = contractUnits(metadata, members);
  const blobs = await warmUp?.({ metadata, units, strategy, folder: copy.artifacts });
  if (!blobs) return undefined;
  const outcome = await compile(lab, copy, members, true);
  if (!outcome.ok) return outcome;
  if (!outcome.value.some(({ mutualRecursion }) => mutualRecursion)) {
    blobs.keep();
    return outcome;
  }
  blobs.abandon();
  if (!blobs.reused) return outcome;
  remove(copy.artifacts);
  return undefined;
}

/** A deployable build of these members, with CASM. */
export async function buildContracts(
  lab: Lab,
  order: ContractOrder,
): Promise<Outcome<BuiltClass[]>> {
  const members = order.members.filter((member) => member.contractTargets.length > 0);
  if (members.length === 0) return succeeded([]);
  return lab.submit(order, order.priority, async (copy) => {
    writeManifest(copy.prefix, lab.project.manifest.path, rootFor(lab, order));
    const outcome =
      (await compileWarm(lab, copy, { ...order, members })) ??
      (await compile(lab, copy, members, members.length > 1));
    for (const { file } of outcome.ok ? outcome.value : []) {
      if (order.into) renameSync(join(copy.artifacts, file), join(order.into, file));
    }
    return outcome;
  });
}
