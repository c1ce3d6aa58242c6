import { existsSync, realpathSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { adviceFor } from '../core/attribute-search/advice.ts';
import type { FunctionsReport } from '../core/attribute-search/report.ts';
import type { Aim, Trial } from '../core/attribute-search/trial.ts';
import { usageError } from '../core/errors.ts';
import { bodiesOf, type ClassCode } from '../core/explain/class-code.ts';
import { explainClass } from '../core/explain/explanation.ts';
import { type TooLarge, tooLargeOf } from '../core/explain/too-large.ts';
import { feltsOf } from '../core/limits.ts';
import { unique } from '../core/lists.ts';
import { fallbacksOf, type GoalOptions, type Options } from '../core/options.ts';
import { OUTPUT_FILES, type Row, type Runner } from '../core/report.ts';
import { toRow } from '../core/sweep/rows.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { upwards } from '../files/paths.ts';
import { writeWhole } from '../files/write.ts';
import { findWinner, type ConfirmedWinner } from '../measure/attributes/find-winner.ts';
import { isKeptBy } from '../measure/attributes/may-edit.ts';
import type { SearchStart } from '../measure/attributes/trial-builds.ts';
import { proofNeeds } from '../measure/confirm.ts';
import { measureCurrent } from '../measure/current.ts';
import type { Run } from '../measure/run.ts';
import { rankingOf } from '../measure/sweep/sweep.ts';
import { chooseTuning } from '../measure/tuning.ts';
import { toPatch } from '../render/patch.ts';
import { editedSources } from '../sandbox/set-up.ts';
import { openOutput } from '../store/reports.ts';
import { refusal } from './apply-proof.ts';
import { apply, type ApplyResult, editedManifest, requireApplicable } from './apply.ts';
import { publish } from './publish.ts';
import { requireClasses, requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';
import { limitsAndWeights, reportOf } from './sweep-report.ts';

/** The current setting, one variant, and the ordinary build that confirms it. */
const LEAST_BUDGET = 3;

function requireBudget({ budget }: Pick<Options, 'budget'>): void {
  if (budget >= LEAST_BUDGET) return;
  throw usageError(
    `--functions needs ${LEAST_BUDGET} builds or more: one for the current setting, one to try a change, and one to confirm it.`,
    'Raise --budget.',
  );
}

function aimOf({ apply, calls, maxGasGrowth }: Options, current: Row, runner: Runner): Aim {
  const goal = apply ?? (calls === null ? 'size' : 'lifetime');
  const flag = goal === 'lifetime' ? '--calls' : '--max-gas-growth';
  if (current.gas === null && (goal === 'lifetime' || maxGasGrowth !== undefined))
    throw usageError(
      `${flag} needs gas, but no test was measured.`,
      'Leave it out, or run with a test.',
    );
  if (goal === 'lifetime' && runner === 'cairo-test')
    throw usageError(
      "--calls adds gas to the cost of declaring, and cairo-test's estimate is not L2 gas.",
      'Leave it out, or move the tests to snforge.',
    );
  const maxGas =
    maxGasGrowth === undefined ? null : ((current.gas ?? 0) * (100 + maxGasGrowth)) / 100;
  return { goal, calls, maxGas };
}

/** With nothing to change there is no patch, and none of an earlier run either. */
async function savePatch(
  run: Pick<Run, 'project' | 'options' | 'conditions' | 'sandbox' | 'emit'>,
  variant: Variant,
): Promise<void> {
  const { manifest, root } = run.project;
  const top = upwards(root).find((folder) => existsSync(join(folder, '.git'))) ?? root;
  const files = [
    {
      path: realpathSync(manifest.path),
      before: manifest.bytes,
      after: editedManifest(run, variant).bytes,
    },
    ...editedSources(run.sandbox.snapshot, root, variant.attributes),
  ];
  const patch = toPatch(files.map((file) => ({ ...file, file: relative(top, file.path) })));
  const path = join(run.options.out, OUTPUT_FILES.patch);
  if (!patch) {
    rmSync(path, { force: true });
    return;
  }
  await writeWhole(path, patch);
  run.emit({ kind: 'progress', text: `Saved ${path}` });
}

/** A misspelt name would protect nothing. */
function unusedKeepNames(
  { project, options }: Pick<Run, 'project' | 'options'>,
  code: readonly ClassCode[],
): string[] {
  const bodies = code.flatMap(({ functions }) => functions.flatMap(({ body }) => bodiesOf(body)));
  const known = [...project.members, ...unique(bodies.map(({ origin }) => origin))];
  return options.keep
    .filter((word) => !known.some((named) => isKeptBy(word, named)))
    .map((word) => `--keep names "${word}", which matches no function in any contract.`);
}

function functionsReport(
  { winner, contractGas, trials, builds }: ConfirmedWinner,
  { aim, tuning, current }: SearchStart,
  options: GoalOptions,
): FunctionsReport {
  const { strategy, gas, bytecodeL2Gas, contracts, otherContracts, tests, breaches } = winner;
  return {
    goal: aim.goal,
    maxGasGrowth: options.maxGasGrowth ?? null,
    strategy,
    edits: [...winner.variant.attributes],
    gas,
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
      fits: trial.status === 'ok',
    })),
    advice: adviceFor(winner.code.length > 0 ? winner.code : (current.code ?? []), tuning.tuned),
  };
}

async function splitPlanOf(
  { breaches: [breach], code, strategy }: Trial,
  { options, signal }: Run,
): Promise<TooLarge | undefined> {
  const own = code.find(({ size }) => size.path === breach?.contract);
  return own && breach && tooLargeOf(await explainClass(own, options, signal), breach, strategy);
}

async function tuneAndApply(run: Run): Promise<ApplyResult> {
  const { options, conditions } = run;
  requireOptimizations(run);
  if (options.apply) await requireApplicable(run);

  const current = await measureCurrent(run, {
    entryPoints: true,
    code: {},
    fallbacks: fallbacksOf(options),
  });
  const tuning = chooseTuning(current.classes, options);
  requireClasses(tuning, current.classes, '--functions');
  const rules = await limitsAndWeights(run, current, tuning);
  const measureRow = async (variant: Variant): Promise<Row> =>
    toRow(await run.measure(variant, proofNeeds(run.project, current)), tuning.tuned, rules);
  const today = {
    ...(await measureRow(current.variant)),
    variant: current.variant,
    code: current.code ?? [],
    growth: 0,
  };

  const start = { current, tuning, rules, aim: aimOf(options, today, rankingOf(run).runner) };
  const found = await findWinner(run, start, today);
  const { winner, rejections } = found;
  await savePatch(run, winner.variant);

  const results = [await measureRow(atStrategy(conditions.current))];
  const path = options.fastPath && tuning.scope === 'contracts' ? 'fast' : 'plain';
  const base = reportOf(run, { ...start, suite: await current.suite }, { results, path });
  const report = {
    ...base,
    asked: [base.current],
    warnings: [...base.warnings, ...unusedKeepNames(run, today.code), ...rejections],
    functions: functionsReport(found, start, options),
    overweight: await splitPlanOf(winner, run),
  };
  if (options.apply && winner === today && rejections[0])
    return {
      report,
      refusal: refusal(
        rejections[0],
        'Protect that function with --keep, or choose other strategies with --thresholds.',
      ),
    };
  return apply(
    run,
    { current, tuning, report },
    winner.status === 'ok' ? { variant: winner.variant, row: winner } : undefined,
  );
}

/** `scarb-tune --functions`: searches over the strategy and the `#[inline]` attributes together. */
export async function functions(session: Session): Promise<number> {
  const { options } = session;
  requireBudget(options);
  await openOutput(options.out);
  const { report, refusal } = await inRun(session, options.budget, tuneAndApply);
  const code = await publish(report, options, session);
  if (refusal) throw refusal;
  return code;
}
