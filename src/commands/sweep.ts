import { z } from 'zod';
import { usageError } from '../core/errors.ts';
import { inBackground } from '../core/lists.ts';
import { featureList, type Options } from '../core/options.ts';
import { type Report, REPORT_FORMAT, type Row, type Verdict } from '../core/report.ts';
import { strategySchema } from '../core/strategy.ts';
import { advised, rank } from '../core/sweep/ranking.ts';
import { type LimitsAndWeights, resolveWeights } from '../core/sweep/rows.ts';
import { confirmAhead, confirmWinners } from '../measure/confirm-winners.ts';
import type { Current } from '../measure/current.ts';
import type { Measurer } from '../measure/measure.ts';
import type { Run } from '../measure/run.ts';
import { type Found, search } from '../measure/search.ts';
import { setsStrategy } from '../toolchain/manifest/settings.ts';

const NO_VERDICT: Verdict = { best: { gas: null, size: null }, front: [], breakEven: [] };

export function requireOptimizations({
  conditions,
  options,
}: Pick<Run, 'conditions' | 'options'>): void {
  if (!conditions.skipsOptimizations) return;
  throw usageError(
    `The ${options.profile} profile has skip-optimizations = true, which rules out every strategy but "avoid".`,
    'Remove that setting, or choose another profile with --profile.',
  );
}

function whyNoGas(
  { options, runner }: Pick<Run, 'options' | 'runner'>,
  { suite }: Current,
): string {
  if (options.sizeOnly) return 'no test is run under --size-only';
  if (suite.leftOut.length > 0) return 'every selected test is left out';
  return runner?.name === 'cairo-test'
    ? 'cairo-test gave none'
    : 'the project has no snforge tests';
}

/** A goal whose figure this project lacks is refused as soon as that is known. */
function requireGoal(
  run: Pick<Run, 'options' | 'runner'>,
  { tuning }: Measurer,
  current: Current,
): void {
  const { apply } = run.options;
  if (apply === 'size' && tuning.tunedContracts.length + current.testOnly.length === 0)
    throw usageError(
      '--size has no contract to weigh.',
      'Use --gas, which a library can be tuned for.',
    );
  if (apply && apply !== 'size' && current.suite.tests.length === 0) {
    throw usageError(
      `There is no gas to rank by: ${whyNoGas(run, current)}.`,
      'Use --size, or add a test.',
      current.suite.leftOut.map(({ name, cause }) => `${name}: ${cause}`).join('\n'),
    );
  }
  if (apply === 'lifetime' && run.runner?.name === 'cairo-test') {
    throw usageError(
      "--apply adds gas to the cost of declaring, and cairo-test's estimate is no L2 gas.",
      'Use --gas or --size, or move the tests to snforge.',
    );
  }
}

/** The limits and weights that turn measurements into rows. */
async function termsOf(options: Options, { current, tuning }: Measurer): Promise<LimitsAndWeights> {
  const { tests, leftOut } = (await current).suite;
  const weights = resolveWeights(
    options.weights,
    [...tests, ...leftOut],
    options.lenientWeights || options.sizeOnly,
  );
  return {
    limits: options.limits,
    headroom: options.headroom,
    weights,
    exempt: [...tuning.exempt],
  };
}

function warningsAbout(
  run: Pick<Run, 'project' | 'options' | 'runner'>,
  current: Current,
): string[] {
  const { members, root } = run.project;
  const overruled = members.filter(
    (member) => member.root !== root && setsStrategy(member.manifest),
  );
  const lacksGas = current.suite.tests.length === 0 && !run.options.sizeOnly;
  return [
    ...overruled.map(
      ({ name }) =>
        `Member ${name} sets an inlining-strategy of its own, which Scarb ignores: only the workspace root's counts.`,
    ),
    ...(lacksGas ? [`Gas is missing, since ${whyNoGas(run, current)}. Sizes are measured.`] : []),
  ];
}

/** Measures what the search asks for, confirms the winners, and reports. */
export async function sweep(run: Run, measurer: Measurer): Promise<Report> {
  const { options, conditions, emit } = run;
  const ranking = {
    current: conditions.current,
    calls: options.calls,
    shard: options.shard,
    runner: run.runner?.name ?? 'snforge',
  };

  // The first contracts are built while the current setting's tests run.
  const terms = inBackground(
    measurer.current.then((current) => {
      requireGoal(run, measurer, current);
      if (current.obstacle)
        emit({
          kind: 'note',
          text: `Taking the plain path, with a test build for each threshold: ${current.obstacle}.`,
        });
      return termsOf(options, measurer);
    }),
  );
  const { hints } = measurer.cache;
  const plan = {
    ...ranking,
    options,
    slots: run.sandbox.copies.slots,
    emit,
    earlierWinners: hints.get('winners', z.array(strategySchema)) ?? [],
    confirmAhead: (found: readonly Found[]): void => confirmAhead(measurer, found, ranking),
  };
  let results: Row[] | undefined;
  while (!results) {
    const found = await search(plan, measurer, terms);
    results = await confirmWinners(measurer, found, await terms, ranking);
  }
  hints.set(
    'winners',
    advised(results, ranking).filter((one) => one !== ranking.current),
  );

  const current = await measurer.current;
  return {
    format: REPORT_FORMAT,
    project: run.project.name,
    toolchain: run.versions,
    ...ranking,
    profile: options.profile,
    features: featureList(options.features),
    seed: run.seed,
    sources: measurer.cache.sources,
    scope: current.variesAllCode ? 'project' : 'contracts',
    path: current.standIns ? 'fast' : 'plain',
    search: options.search,
    asked: [...options.strategies],
    ...(await terms),
    leftOut: current.suite.leftOut,
    arguments: [...options.arguments.sweep],
    results,
    ...(options.shard ? NO_VERDICT : rank(results, ranking)),
    warnings: warningsAbout(run, current),
  };
}
