import { messageOf } from '../core/errors.ts';
import { allLeftOutMessage } from '../core/left-out.ts';
import { libfuncBreaches } from '../core/limits.ts';
import { featureList } from '../core/options.ts';
import { type Report, REPORT_FORMAT, type Verdict } from '../core/report.ts';
import { rank } from '../core/sweep/ranking.ts';
import { resolveWeights, type RowRules } from '../core/sweep/rows.ts';
import type { Measurer } from '../measure/measurer/measurer.ts';
import type { Run } from '../measure/run.ts';
import { announceDuration } from '../measure/sweep/duration.ts';
import {
  rankingOf,
  type Sweep,
  sweepStrategies,
  triesHighThresholds,
} from '../measure/sweep/sweep.ts';
import { requireTests } from '../measure/tests/filters.ts';
import type { Suite } from '../measure/tests/suite.ts';
import { testsContainContracts } from '../measure/tests/tools.ts';
import { setsStrategy } from '../toolchain/manifest/settings.ts';
import { callGasWarnings, chooseEntryPoints, tunedContractsOf } from './entry-points.ts';
import { requireBudgets, requireGoal, whyNoGas } from './requirements.ts';

/** The limits and weights, once the current setting's tests have shown that there is a goal. */
export function rowRulesOf(run: Run, { tuning, current }: Measurer, suite: Suite): RowRules {
  const { options } = run;
  requireTests(options, suite);
  requireGoal(run, tuning, suite);
  requireBudgets(run, current.classes, suite);
  const allLeftOut = suite.tests.length === 0 && allLeftOutMessage(suite.leftOut);
  if (allLeftOut && options.entryPoints.length === 0)
    run.emit({ kind: 'warning', text: allLeftOut });
  const lenient = options.lenientWeights || options.sizeOnly;
  const tunedContracts = tunedContractsOf(tuning, suite);
  const chosen = chooseEntryPoints(run, tunedContracts, suite);
  return {
    limits: options.limits,
    headroom: options.headroom,
    weights: resolveWeights(options.weights, [...suite.tests, ...suite.leftOut], lenient),
    exempt: [...tuning.exempt],
    ...chosen,
    tunedContracts,
    todaysCalls: suite.calls,
    todaysLibfuncs: libfuncBreaches(current.classes, tuning.exempt),
    guardsCalls: chosen.basis === 'entryPoints' && options.entryPoints.length === 0,
  };
}

function warningsAbout(run: Run, suite: Suite): string[] {
  const { members, root } = run.project;
  const overruled = members.filter(
    (member) => member.root !== root && setsStrategy(member.manifest),
  );
  const lacksGas = suite.tests.length === 0 && !run.options.sizeOnly;
  return [
    ...overruled.map(
      ({ name }) =>
        `Member ${name} sets an inlining-strategy of its own, which Scarb ignores: only the workspace root's counts.`,
    ),
    ...callGasWarnings(run, suite),
    ...(lacksGas ? [`Only sizes are measured, because ${whyNoGas(run, suite)}.`] : []),
  ];
}

const NO_VERDICT: Verdict = { best: { gas: null, size: null }, front: [], breakEven: [] };

/** The rows, with their winners and all that they were measured under. */
export function reportOf(
  run: Run,
  { current, tuning }: Measurer,
  { suite, rules }: { suite: Suite; rules: RowRules },
  { results, warnings }: Sweep,
): Report {
  const { options } = run;
  const ranking = rankingOf(run, rules);
  const { limits, headroom, weights, exempt, entryPoints } = rules;
  const allCodeVaries = testsContainContracts(run.runner) && suite.tests.length > 0;
  return {
    format: REPORT_FORMAT,
    project: run.project.name,
    toolchain: run.versions,
    ...ranking,
    profile: options.profile,
    profileReason: options.profileReason,
    features: featureList(options.features),
    seed: run.seed,
    sources: run.cache.sources,
    scope: allCodeVaries ? 'project' : tuning.scope,
    search: options.search,
    highThresholds: triesHighThresholds(options, tuning),
    asked: [...options.strategies],
    limits,
    headroom,
    weights,
    exempt,
    entryPoints,
    breaches: [...rules.todaysLibfuncs],
    leftOut: suite.leftOut,
    untraced: suite.untraced,
    arguments: [...options.arguments.sweep],
    results,
    ...(options.shard ? NO_VERDICT : rank(results, ranking)),
    warnings: [
      ...warningsAbout(run, suite),
      ...warnings,
      ...(current.variant.strategy !== ranking.current && suite.tests.length > 0
        ? [
            `The current setting does not compile to CASM, so the tests were built at ${current.variant.strategy}.`,
          ]
        : []),
    ],
  };
}

/** Sweeps the strategies, and reports. The first contracts are built while `tests` still run. */
export async function sweepReport(run: Run, measurer: Measurer, tests: Promise<Suite>) {
  const checking = tests.then(async (suite) => {
    const rules = rowRulesOf(run, measurer, suite);
    await announceDuration(run, measurer);
    return rules;
  });
  // A wrong name in --entry-points is to be told before any strategy is built.
  if (run.options.entryPoints.length > 0) await checking;
  const [suite, rules, swept] = await Promise.all([
    tests,
    checking,
    sweepStrategies(run, measurer, checking),
  ]);
  return { report: reportOf(run, measurer, { suite, rules }, swept), rules };
}

/** Adds the plan for a class that is too large. The plan is an extra, so an error in it only costs a warning. */
export async function withOptionalPlan(
  { signal }: Run,
  report: Report,
  plan: () => Promise<Report['overweight']>,
): Promise<Report> {
  try {
    return { ...report, overweight: await plan() };
  } catch (error) {
    signal.throwIfAborted();
    const warning = `There is no plan for the class that is too large: ${messageOf(error).replace(/\.$/, '')}.`;
    return { ...report, warnings: [...report.warnings, warning] };
  }
}
