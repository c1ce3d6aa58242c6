import { usageError } from '../core/errors.ts';
import { judge, resolveWeights, type Terms } from '../core/judge.ts';
import { once } from '../core/lists.ts';
import type { Measurement } from '../core/measurement.ts';
import { featureList } from '../core/options.ts';
import { rank } from '../core/ranking.ts';
import { type Report, REPORT_FORMAT, type Verdict } from '../core/report.ts';
import { setsStrategy } from '../toolchain/manifest/settings.ts';
import { DRIFT_WARNING } from './jobs/test-runs.ts';
import type { Lab } from './lab/lab.ts';
import { createMeasurer } from './measurer.ts';
import { requireOptimizations } from './plan.ts';
import { layGroundwork, type Reference } from './reference.ts';
import { search } from './search.ts';
import { settle } from './settle.ts';
import { equip } from './sweep-lab.ts';

const NO_VERDICT: Verdict = { best: { gas: null, size: null }, front: [], breakEven: [] };

/** A goal whose figure this project lacks is refused as soon as that is known. */
function requireGoal({ options }: Lab, { contracts, tests }: Measurement): void {
  if (options.apply === 'size' && contracts.length === 0) {
    throw usageError(
      '--size has no contract to weigh.',
      'Use --gas, which a library can be tuned for.',
    );
  }
  if (options.apply && options.apply !== 'size' && tests.length === 0) {
    throw usageError(
      'There is no gas to rank by: the project has no snforge tests.',
      'Use --size, or add a test.',
    );
  }
}

function warningsAbout({ project }: Lab, { measurement, drifts }: Reference): string[] {
  const overruled = project.members.filter(
    ({ root, manifest }) => root !== project.root && setsStrategy(manifest),
  );
  return [
    ...overruled.map(
      ({ name }) =>
        `Member ${name} sets an inlining-strategy of its own, which Scarb ignores: only the workspace root's counts.`,
    ),
    ...(measurement.tests.length === 0
      ? ['Gas is missing, since the project has no snforge tests. Sizes are measured.']
      : []),
    ...(drifts ? [DRIFT_WARNING] : []),
  ];
}

export async function sweep(base: Lab): Promise<Report> {
  requireOptimizations(base);
  const lab = await equip(base);
  const { options, project, emit } = lab;
  const ground = layGroundwork(lab);

  const terms = once(async (): Promise<Terms> => {
    const { measurement, obstacle } = await ground.reference();
    requireGoal(lab, measurement);
    if (obstacle)
      emit({
        kind: 'note',
        text: `Taking the plain path, with a test build for each threshold: ${obstacle}.`,
      });
    const weights = resolveWeights(options.weights, measurement.tests, options.lenientWeights);
    return { limits: options.limits, headroom: options.headroom, weights };
  });
  const [measurements, survey] = await Promise.all([
    search(lab, createMeasurer(lab, ground), async (measurement) =>
      judge(measurement, await terms()),
    ),
    ground.survey(),
    ground.survey().then(({ everything }) => everything()),
  ]);
  const results = await settle(lab, ground, measurements, await terms());
  const reference = await ground.reference();

  return {
    format: REPORT_FORMAT,
    project: project.name,
    toolchain: lab.versions,
    profile: options.profile,
    features: featureList(options.features),
    seed: lab.seed,
    sources: lab.sources,
    scope: survey.scope,
    path: reference.path,
    search: options.search,
    asked: [...options.strategies],
    shard: options.shard,
    ...(await terms()),
    calls: options.calls,
    arguments: [...options.arguments.sweep],
    current: lab.conditions.current,
    results,
    ...(options.shard ? NO_VERDICT : rank(results, options.calls)),
    warnings: warningsAbout(lab, reference),
  };
}
