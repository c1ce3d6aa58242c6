import { isDeepStrictEqual } from 'node:util';
import { worthDeferring } from '../core/deferral.ts';
import { measureError } from '../core/errors.ts';
import { findBreaches } from '../core/limits.ts';
import { once } from '../core/lists.ts';
import type { Measurement } from '../core/measurement.ts';
import type { Row } from '../core/report.ts';
import { isThreshold, type Strategy } from '../core/strategy.ts';
import { tableAt } from '../toolchain/manifest/read.ts';
import { canBuildWarm } from '../toolchain/scarb/blobs.ts';
import type { Probe } from './jobs/contract-builds.ts';
import { openProbe } from './jobs/probe.ts';
import { sized, type Survey } from './survey.ts';
import { type SweepLab, weigh } from './sweep-lab.ts';

/** The untuned contracts of the tuned ones' package, when they are weighed only where it matters. */
export interface Siblings {
  /** A way to leave them out of this strategy's build. */
  readonly probeFor: (strategy: Strategy) => Promise<Probe | undefined>;
  /** Takes them out unless one breaks a limit, so that a row does not show how it was built. */
  readonly setAside: (measurement: Measurement) => Measurement;
  readonly restore: (measurement: Measurement) => Promise<Measurement>;
  /** One of them has broken a limit or failed to build, and so may at any other strategy. */
  readonly areTrouble: (rows: readonly Row[]) => boolean;
}

/** Nothing if they are to be weighed at every strategy. */
export function deferSiblings(lab: SweepLab, survey: Survey): Siblings | undefined {
  const { options } = lab;
  const [home, ...otherHomes] = survey.homes;
  const { contracts, otherContracts } = sized(lab.conditions.current, survey, survey.classes);
  const canProbe =
    home?.contractTargets.length === 1 &&
    otherHomes.length === 0 &&
    survey.scope === 'contracts' &&
    canBuildWarm(lab.project.scarb) &&
    !survey.classes.some(({ mutualRecursion }) => mutualRecursion) &&
    // Scarb runs this script, which may write sources, only for the package that it is asked for.
    !('build' in tableAt(home.manifest.table, 'scripts'));
  if (!canProbe || !worthDeferring(contracts, otherContracts, options)) return undefined;

  const probe = once(() => openProbe(lab, home, survey.tuned));
  // It mostly has the lowest gas, and would then be built again.
  const highest = options.strategies.findLast(isThreshold);
  const aside = new Map<Strategy, Measurement['otherContracts']>();
  const paths = otherContracts.map(({ path }) => path);
  let failed = false;

  async function buildWhole(measurement: Measurement): Promise<Measurement> {
    const { strategy } = measurement;
    const order = { task: 'whole package', strategy, members: survey.homes } as const;
    const outcome = await weigh(lab, order);
    failed ||= !outcome.ok;
    if (!outcome.ok) return { ...measurement, failure: outcome.failure };
    const whole = sized(strategy, survey, outcome.value);
    const probed = measurement.contracts.filter(({ testOnly }) => !testOnly);
    if (!isDeepStrictEqual(whole.contracts, probed)) {
      throw measureError(
        `At ${strategy}, the tuned contracts have other sizes in a build of their whole package than in a build of them alone.`,
        'Sweep with --no-fast-path.',
      );
    }
    return { ...measurement, otherContracts: whole.otherContracts };
  }

  return {
    probeFor: async (strategy) => (options.fastPath && strategy !== highest ? probe() : undefined),
    setAside(measurement) {
      const siblings = measurement.otherContracts;
      if (findBreaches(siblings, options.limits, options.headroom).length > 0) return measurement;
      if (siblings.length > 0) aside.set(measurement.strategy, siblings);
      return { ...measurement, otherContracts: [], otherOutput: undefined };
    },
    async restore(measurement) {
      if (measurement.failure || measurement.otherContracts.length > 0) return measurement;
      const known = aside.get(measurement.strategy);
      return known ? { ...measurement, otherContracts: known } : buildWhole(measurement);
    },
    areTrouble: (rows) =>
      failed ||
      rows.some(({ breaches }) => breaches.some(({ contract }) => paths.includes(contract))),
  };
}
