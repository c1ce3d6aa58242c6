import { type Measurement, measurementSchema } from '../core/measurement.ts';
import type { Strategy } from '../core/strategy.ts';
import { remove } from '../files/temp.ts';
import { buildContracts } from './jobs/contract-builds.ts';
import type { Groundwork } from './reference.ts';
import { sized } from './survey.ts';
import type { SweepLab } from './sweep-lab.ts';
import { createTester } from './tester.ts';

export interface Measured {
  readonly measurement: Measurement;
  readonly cached: boolean;
}

/** Takes a strategy's figures from the result cache, or builds and tests it. */
export function createMeasurer(
  lab: SweepLab,
  ground: Groundwork,
): (strategy: Strategy) => Promise<Measured> {
  const test = createTester(lab, ground);

  async function measure(strategy: Strategy): Promise<Measurement> {
    // The test build starts now, beside the contract builds. Its failure is met where it is awaited.
    ground.harness().catch(() => undefined);
    const survey = await ground.survey();
    const probe = await (await ground.siblings())?.probeFor(strategy);
    lab.signal.throwIfAborted();
    const folder = lab.scratch('classes');
    try {
      const outcome = await buildContracts(lab, {
        task: 'contracts',
        strategy,
        members: survey.homes,
        into: folder,
        warmUp: lab.warmUp,
        probe,
      });
      if (!outcome.ok) return { ...sized(strategy, survey, []), failure: outcome.failure };
      return await test({ strategy, survey, classes: outcome.value, folder });
    } finally {
      remove(folder);
    }
  }

  /** What a probe found will not do for a sweep that weighs every contract at every strategy. */
  const suffices = async ({ contracts, otherOutput, failure }: Measurement): Promise<boolean> =>
    otherOutput !== undefined ||
    (failure !== undefined && contracts.length === 0) ||
    (await ground.siblings()) !== undefined;

  async function obtain(strategy: Strategy): Promise<Measured> {
    if (strategy === lab.conditions.current) {
      const { measurement } = await ground.reference();
      return { measurement, cached: ground.cached !== undefined };
    }
    const known = lab.recall(['strategy', strategy], measurementSchema);
    if (known && (await suffices(known))) {
      if (known.failure) await lab.writeLog(known.failure.log, `${known.failure.output}\n`);
      return { measurement: known, cached: true };
    }
    const measurement = await measure(strategy);
    const { drifts } = await ground.reference();
    if (!drifts && measurement.failure?.repeatable !== false)
      lab.keep(['strategy', strategy], measurement);
    return { measurement, cached: false };
  }

  return async (strategy) => {
    const { measurement, cached } = await obtain(strategy);
    return { measurement: (await ground.siblings())?.setAside(measurement) ?? measurement, cached };
  };
}
