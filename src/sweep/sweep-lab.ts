import { z } from 'zod';
import { type Outcome, succeeded } from '../core/measurement.ts';
import { shareBlobs, type WarmUp } from '../toolchain/scarb/blobs.ts';
import { buildContracts, type BuiltClass, builtClassSchema } from './jobs/contract-builds.ts';
import type { Order } from './jobs/orders.ts';
import type { Lab } from './lab/lab.ts';
import { openProjectCache, type ProjectCache } from './lab/project-cache.ts';

/** A lab set up for many builds. */
export interface SweepLab extends Lab, ProjectCache {
  readonly warmUp: WarmUp | undefined;
}

export const equip = async (lab: Lab): Promise<SweepLab> => ({
  ...lab,
  ...(await openProjectCache(lab)),
  warmUp: lab.options.fastPath ? shareBlobs(lab.scratch('blobs'), lab.project.scarb) : undefined,
});

/** A deployable build whose classes are only weighed. */
export async function weigh(lab: SweepLab, order: Order): Promise<Outcome<BuiltClass[]>> {
  const key = ['sizes', order.strategy, order.members.map(({ name }) => name)];
  const known = lab.recall(key, z.array(builtClassSchema));
  if (known) return succeeded(known);
  const outcome = await buildContracts(lab, { ...order, warmUp: lab.warmUp });
  if (outcome.ok) lab.keep(key, outcome.value);
  return outcome;
}
