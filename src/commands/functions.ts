import { realpathSync } from 'node:fs';
import { adviceFor } from '../core/attribute-search/advice.ts';
import type { FunctionsReport } from '../core/attribute-search/report.ts';
import type { Objective, Trial } from '../core/attribute-search/trial.ts';
import { usageError } from '../core/errors.ts';
import { bodiesOf, type ClassCode, type Origin } from '../core/explain/class-code.ts';
import { explainClass } from '../core/explain/explanation.ts';
import { type TooLarge, tooLargeOf } from '../core/explain/too-large.ts';
import { feltsOf, isOfSize } from '../core/limits.ts';
import { unique } from '../core/lists.ts';
import { succeeded } from '../core/measurement.ts';
import { fallbacksOf, type GoalOptions, type Options } from '../core/options.ts';
import type { Row } from '../core/report.ts';
import { rankedGas } from '../core/sweep/basis.ts';
import type { Ranking } from '../core/sweep/ranking.ts';
import type { RowRules } from '../core/sweep/rows.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { findWinner, type ConfirmedWinner } from '../measure/attributes/find-winner.ts';
import { findGeneratedFiles, generatedWarnings } from '../measure/attributes/generated-files.ts';
import { isKeptBy } from '../measure/attributes/may-edit.ts';
import { type SearchStart, trialOf } from '../measure/attributes/trial-builds.ts';
import { type Measurer, openMeasurer } from '../measure/measurer/measurer.ts';
import type { Run } from '../measure/run.ts';
import { rankingOf } from '../measure/sweep/sweep.ts';
import { editedSources } from '../sandbox/set-up.ts';
import { refusal } from './apply-proof.ts';
import {
  apply,
  type ApplyResult,
  type BeforeProof,
  editedManifest,
  requireApplicable,
} from './apply.ts';
import { requireCurrent, requireSuite } from './current-failure.ts';
import { requireCallGas } from './entry-points.ts';
import { patchFor } from './patch.ts';
import { requireClasses, requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';
import { reportOf, rowRulesOf, withOptionalPlan } from './sweep-report.ts';

/** The current setting, one variant, and the ordinary build that confirms it. */
const LEAST_BUDGET = 3;

function requireBudget({ budget }: Pick<Options, 'budget'>): void {
  if (budget >= LEAST_BUDGET) return;
  throw usageError(
    `--functions needs ${LEAST_BUDGET} builds or more: one for the current setting, one to try a change, and one to confirm it.`,
    'Raise --budget.',
  );
}

function objectiveOf(
  { options, emit }: Run,
  current: Row,
  { basis, calls, runner }: Ranking,
): Objective {
  const gas = rankedGas(current, basis);
  const { apply, maxGasGrowth } = options;
  if (gas === null && maxGasGrowth !== undefined)
    throw usageError(
      '--max-gas-growth needs gas, but no test was measured.',
      'Leave it out, or run with a test.',
    );
  // `requireGoal` has refused --apply without L2 gas. As in a sweep, `calls` alone is no error.
  const canRankByCalls = current.gas !== null && runner === 'snforge';
  const goal = apply ?? (calls !== null && canRankByCalls ? 'lifetime' : 'size');
  if (!apply && calls !== null && !canRankByCalls) {
    const text =
      'Searching for the smallest classes, because ranking by calls needs L2 gas from snforge tests.';
    emit({ kind: 'note', text });
  }
  const maxGas = maxGasGrowth === undefined ? null : ((gas ?? 0) * (100 + maxGasGrowth)) / 100;
  return { goal, basis, calls, maxGas };
}

/** The patch that writes a variant, for `git apply`. Empty if the variant changes nothing. */
function patchOf(run: Run, variant: Variant): string {
  const { manifest, root } = run.project;
  const files = [
    {
      path: realpathSync(manifest.path),
      before: manifest.bytes,
      after: editedManifest(run, variant).bytes,
    },
    ...editedSources(run.sandbox.snapshot, root, variant),
  ];
  return patchFor(root, files).text;
}

function originsIn(code: readonly ClassCode[]): Origin[] {
  const bodies = code.flatMap(({ functions }) => functions.flatMap(({ body }) => bodiesOf(body)));
  return unique(bodies.map(({ origin }) => origin));
}

/** A misspelt name would protect nothing. */
function unusedKeepNames({ project, options }: Run, code: readonly ClassCode[]): string[] {
  const known = [...project.members, ...originsIn(code)];
  return options.keep
    .filter((word) => !known.some((named) => isKeptBy(word, named)))
    .map((word) => `--keep names "${word}", which matches no function in any contract.`);
}

function functionsReport(
  { winner, contractGas, trials, builds }: ConfirmedWinner,
  { objective, generated, measurer: { tuning, current } }: SearchStart,
  options: GoalOptions,
): FunctionsReport {
  const { strategy, gas, bytecodeL2Gas, contracts, otherContracts, tests, breaches } = winner;
  return {
    goal: objective.goal,
    maxGasGrowth: options.maxGasGrowth ?? null,
    strategy,
    edits: [...winner.variant.attributes],
    gas,
    callGas: winner.callGas,
    shipped: winner.shipped,
    contractGas,
    bytecodeL2Gas,
    contracts,
    otherContracts,
    tests,
    breaches,
    builds,
    trials: trials.map((trial) => ({
      strategy: trial.strategy,
      edits: trial.variant.attributes.length,
      felts: trial.failure ? null : feltsOf(trial.contracts),
      gas: trial.gas,
      callGas: trial.callGas,
      fits: trial.status === 'ok',
    })),
    advice: adviceFor(winner.code.length > 0 ? winner.code : current.code, tuning.tuned, [
      ...generated.keys(),
    ]),
  };
}

async function tooLargePlanOf(
  { breaches, code, strategy }: Trial,
  { options, signal }: Run,
): Promise<TooLarge | undefined> {
  const breach = breaches.find(isOfSize);
  const own = code.find(({ size }) => size.path === breach?.contract);
  return own && breach && tooLargeOf(await explainClass(own, options, signal), breach, strategy);
}

/** The row of the current setting, or of its fallback. If that fails, it is a row all the same. */
async function unchangedTrial(measurer: Measurer, rules: RowRules, variant: Variant) {
  const row = await measurer.row(variant, { varies: 'all code', ordinary: true });
  return trialOf({ ...row, shipped: succeeded(row.calls) }, { measurer, rules });
}

export interface FunctionsResult extends ApplyResult {
  /** The winner's edits, for `git apply`. Empty if nothing did better. */
  readonly patch: string;
}

async function tuneAndApply(run: Run, beforeProof: BeforeProof): Promise<FunctionsResult> {
  const { options, profileSettings } = run;
  requireOptimizations(run);
  requireCallGas(run);
  if (options.apply) await requireApplicable(run);

  const tests = { skipFailing: options.skipFailing };
  const request = { tests, debugInfo: {}, fallbacks: fallbacksOf(options) };
  const measurer = requireCurrent(run, await openMeasurer(run, request));
  const { current, tuning } = measurer;
  requireClasses(tuning, current.classes, '--functions');
  const suite = await requireSuite(run, current, (options.apply ?? 'size') !== 'size');
  const rules = rowRulesOf(run, measurer, suite);
  const today = { ...(await unchangedTrial(measurer, rules, current.variant)), code: current.code };

  const objective = objectiveOf(run, today, rankingOf(run, rules));
  const generated = await findGeneratedFiles(run, originsIn(today.code));
  const start = { measurer, rules, objective, generated };
  const found = await findWinner(run, start, today);
  const { winner, rejections } = found;

  const results = [await unchangedTrial(measurer, rules, atStrategy(profileSettings.current))];
  const base = reportOf(run, measurer, { suite, rules }, { results, warnings: [] });
  const searched = {
    ...base,
    asked: [base.current],
    warnings: [
      ...base.warnings,
      ...unusedKeepNames(run, today.code),
      ...generatedWarnings(generated),
      ...rejections,
    ],
    functions: functionsReport(found, start, options),
  };
  const report = await withOptionalPlan(run, searched, () => tooLargePlanOf(winner, run));
  const patch = patchOf(run, winner.variant);
  if (options.apply && winner === today && rejections[0]) {
    const fix = 'Protect that function with --keep, or choose other strategies with --thresholds.';
    return { report, patch, refusal: refusal(rejections[0], fix) };
  }
  const fitting = winner.status === 'ok' ? { variant: winner.variant, row: winner } : undefined;
  return { ...(await apply(run, { measurer, rules, report }, fitting, beforeProof)), patch };
}

/** `scarb-tune --functions`: searches over the strategy and the `#[inline]` attributes together. */
export function functions(session: Session, beforeProof: BeforeProof): Promise<FunctionsResult> {
  requireBudget(session.options);
  return inRun(session, { variants: session.options.budget }, (run) =>
    tuneAndApply(run, beforeProof),
  );
}
