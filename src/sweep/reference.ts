import { z } from 'zod';
import { measureError } from '../core/errors.ts';
import { once } from '../core/lists.ts';
import { type ContractSize, measurementSchema } from '../core/measurement.ts';
import { requireTests } from './filters.ts';
import { buildSelectedTests, type Harness, inspect, placeNames } from './harness.ts';
import { PRIORITY, required } from './jobs/orders.ts';
import { weighTestOnly } from './jobs/test-only.ts';
import { NO_GAS, runTests } from './jobs/test-runs.ts';
import { deferSiblings, type Siblings } from './siblings.ts';
import { sized, type Survey, takeSurvey } from './survey.ts';
import type { SweepLab } from './sweep-lab.ts';

const referenceSchema = z.object({
  measurement: measurementSchema,
  path: z.enum(['fast', 'plain']),
  obstacle: z.string().optional(),
  drifts: z.boolean(),
});
/** The unchanged project's figures, and the path that the other strategies take. */
export type Reference = z.infer<typeof referenceSchema>;

/** The work at the current setting. Each part is done when first asked for, or not at all. */
export interface Groundwork {
  readonly survey: () => Promise<Survey>;
  readonly siblings: () => Promise<Siblings | undefined>;
  readonly harness: () => Promise<Harness | undefined>;
  readonly reference: () => Promise<Reference>;
  readonly cached: Reference | undefined;
}

export function layGroundwork(lab: SweepLab): Groundwork {
  const { testing, options } = lab;
  const strategy = lab.conditions.current;
  const cached = lab.recall('reference', referenceSchema);
  const survey = once(() => takeSurvey(lab));
  const siblings = once(async () => deferSiblings(lab, await survey()));

  const harness = once(async () => {
    if (!testing) return undefined;
    const [found, build] = await Promise.all([
      survey(),
      buildSelectedTests(lab, testing, strategy, PRIORITY.harness).then((outcome) =>
        required(lab, outcome),
      ),
    ]);
    return inspect(lab, found, build);
  });

  const reference = once(async (): Promise<Reference> => {
    if (cached) return cached;
    const [found, rig] = await Promise.all([survey(), harness()]);
    let [gas, testOnly] = [NO_GAS, [] as ContractSize[]];
    if (testing && rig) {
      gas = required(
        lab,
        await runTests(lab, testing, { strategy, build: rig.build, gasReport: true }),
      );
      testOnly = required(
        lab,
        await weighTestOnly(lab, testing, { strategy, build: rig.build, contracts: rig.testOnly }),
      );
    } else {
      await placeNames(found, []);
    }
    await requireTests(lab, gas);

    const measurement = {
      ...sized(strategy, found, found.classes, testOnly),
      tests: gas.tests,
      entryPoints: gas.entryPoints,
    };
    if (measurement.contracts.length === 0 && gas.tests.length === 0) {
      throw measureError(
        'There is nothing to measure: no deployable contract and no snforge test.',
        'Add [[target.starknet-contract]] to the manifest, or a test.',
      );
    }
    const wanted = options.fastPath && found.scope === 'contracts';
    const obstacle = wanted ? rig?.obstacle : undefined;
    const path = wanted && !obstacle ? 'fast' : 'plain';
    // On the plain path a strategy's hash covers its test build too, which this one does not.
    const result = {
      measurement: path === 'fast' ? measurement : { ...measurement, output: undefined },
      path,
      obstacle,
      drifts: gas.drifts,
    } as const;
    if (!gas.drifts) lab.keep('reference', result);
    return result;
  });

  return { survey, siblings, harness, reference, cached };
}
