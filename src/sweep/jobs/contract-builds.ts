import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { contractSizeSchema, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import { exitedWith } from '../../process/run.ts';
import { remove } from '../../files/temp.ts';
import { diagnose } from '../../toolchain/failure.ts';
import type { Table } from '../../toolchain/manifest/read.ts';
import { deployableArtifacts } from '../../toolchain/scarb/artifacts.ts';
import type { Build, WarmUp } from '../../toolchain/scarb/blobs.ts';
import { readClass } from '../../toolchain/scarb/classes.ts';
import { buildArgs, incrementalEnv } from '../../toolchain/scarb/commands.ts';
import { contractUnits } from '../../toolchain/scarb/metadata.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import type { Lab } from '../lab/lab.ts';
import { writeManifest } from '../lab/snapshot.ts';
import type { Copy } from '../lab/workshop.ts';
import { type Order, PRIORITY, rootFor } from './orders.ts';

export const builtClassSchema = z.object({
  member: z.string(),
  /** The name of its Sierra file. */
  file: z.string(),
  hash: z.string(),
  mutualRecursion: z.boolean(),
  size: contractSizeSchema,
});
export type BuiltClass = z.infer<typeof builtClassSchema>;

/** One way to call Scarb for contracts, and what it will compile. */
interface Recipe extends Pick<Build, 'metadata' | 'units'> {
  readonly args: readonly string[];
  readonly env?: Env;
  readonly members: readonly Pick<Member, 'name' | 'contractTargets'>[];
}

type Built = Outcome<BuiltClass[]>;

/** Readies a copy for a build of the tuned contracts alone, and gives `build` its recipe. */
export type Probe = (
  copy: Copy,
  root: Table,
  build: (recipe: Recipe) => Promise<Built | undefined>,
) => Promise<Built | undefined>;

interface ContractOrder extends Order {
  /** The folder to which the Sierra classes are moved. */
  readonly into?: string;
  readonly warmUp?: WarmUp | undefined;
  readonly probe?: Probe | undefined;
}

async function compile(lab: Lab, copy: Copy, recipe: Recipe, incremental: boolean): Promise<Built> {
  const env = { ...recipe.env, ...incrementalEnv(incremental) };
  const finished = await copy.exec(lab.project.scarb.path, recipe.args, env);
  if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));

  const at = (file: string): string => join(copy.artifacts, file);
  const classes: BuiltClass[] = [];
  const artifacts = await deployableArtifacts(copy.artifacts, recipe.members);
  for (const { path, member, sierra: file, casm } of artifacts)
    classes.push({
      member,
      file,
      ...(await readClass(path, at(file), at(casm ?? `${path} CASM`))),
    });
  return succeeded(classes);
}

/** Nothing if the classes may differ from those of a cold build. */
async function compileWarm(
  lab: Lab,
  copy: Copy,
  recipe: Recipe,
  { strategy, warmUp }: ContractOrder,
): Promise<Built | undefined> {
  remove(copy.artifacts);
  const blobs = await warmUp?.({ ...recipe, strategy, folder: copy.artifacts });
  if (!blobs) return undefined;
  const outcome = await compile(lab, copy, recipe, true);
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

/** Takes the quickest way that holds: the probe, a warm build, or a cold one. */
async function buildIn(lab: Lab, copy: Copy, order: ContractOrder): Promise<Built> {
  const { members, probe } = order;
  const root = rootFor(lab, order);
  writeManifest(copy.prefix, lab.project.manifest.path, root);
  const probed = await probe?.(copy, root, (recipe) => compileWarm(lab, copy, recipe, order));
  // The probe itself may be what failed, so only an ordinary build can fail a row.
  if (probed && (probed.ok || probed.failure.status === 'timed-out')) return probed;

  const { metadata } = lab.metadataIn(copy.prefix);
  const args = buildArgs(['starknet-contract'], lab.options, members);
  const recipe = { args, members, metadata, units: contractUnits(metadata, members) };
  return (
    (await compileWarm(lab, copy, recipe, order)) ?? compile(lab, copy, recipe, members.length > 1)
  );
}

/** A deployable build of these members, with CASM. */
export async function buildContracts(lab: Lab, order: ContractOrder): Promise<Built> {
  const { into } = order;
  const members = order.members.filter((member) => member.contractTargets.length > 0);
  if (members.length === 0) return succeeded([]);
  return lab.submit(order, order.priority ?? PRIORITY.contracts, async (copy) => {
    const outcome = await buildIn(lab, copy, { ...order, members });
    if (into && outcome.ok) {
      for (const { file } of outcome.value)
        renameSync(join(copy.artifacts, file), join(into, file));
    }
    return outcome;
  });
}
