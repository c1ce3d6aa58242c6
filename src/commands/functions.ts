import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Search } from '../core/attribute-search/search.ts';
import type { Aim } from '../core/attribute-search/trial.ts';
import { usageError } from '../core/errors.ts';
import type { Options } from '../core/options.ts';
import { OUTPUT_FILES, type Row, type Runner } from '../core/report.ts';
import { isThreshold } from '../core/strategy.ts';
import { toRow } from '../core/sweep/rows.ts';
import { sameVariant, type Variant } from '../core/variant.ts';
import { writeWhole } from '../files/write.ts';
import { proofNeeds } from '../measure/confirm.ts';
import { measureCurrent } from '../measure/current.ts';
import type { Run } from '../measure/run.ts';
import { findWinner } from '../measure/search-attributes.ts';
import { rankingOf } from '../measure/sweep/sweep.ts';
import { chooseTuning } from '../measure/tuning.ts';
import { toPatch } from '../render/patch.ts';
import { editedSources } from '../sandbox/set-up.ts';
import { openOutput } from '../store/reports.ts';
import { apply, type Applying, editedManifest, requireApplicable } from './apply.ts';
import { publish } from './publish.ts';
import { requireClasses, requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';
import { limitsAndWeights, reportOf } from './sweep-report.ts';

/** The current setting, one variant, and the ordinary build that confirms it. */
const LEAST_BUDGET = 3;

function requireBudget({ budget }: Pick<Options, 'budget'>): void {
  if (budget >= LEAST_BUDGET) return;
  throw usageError(
    `--functions needs ${LEAST_BUDGET} builds or more: the current setting, a variant, and an ordinary build of that.`,
    'Raise --budget.',
  );
}

function aimOf({ apply, calls, maxGasGrowth }: Options, current: Row, runner: Runner): Aim {
  const goal = apply ?? (calls === null ? 'size' : 'lifetime');
  const flag = goal === 'lifetime' ? '--calls' : '--max-gas-growth';
  if (current.gas === null && (goal === 'lifetime' || maxGasGrowth !== undefined))
    throw usageError(
      `${flag} needs gas, and no test gives any.`,
      'Leave it out, or run with a test.',
    );
  if (goal === 'lifetime' && runner === 'cairo-test')
    throw usageError(
      "--calls adds gas to the cost of declaring, and cairo-test's estimate is no L2 gas.",
      'Leave it out, or move the tests to snforge.',
    );
  const maxGas =
    maxGasGrowth === undefined ? null : ((current.gas ?? 0) * (100 + maxGasGrowth)) / 100;
  return { goal, calls, maxGas };
}

function strategiesOf({ listed, strategies }: Options): Search['strategies'] {
  const thresholds = strategies.filter(isThreshold);
  return listed ? { list: strategies } : { min: thresholds[0] ?? 0, max: thresholds.at(-1) ?? 0 };
}

/** With nothing to change there is no patch, and none of an earlier run either. */
async function savePatch(run: Run, variant: Variant): Promise<void> {
  const { manifest, root } = run.project;
  const files = [
    { path: manifest.path, before: manifest.bytes, after: editedManifest(run, variant).bytes },
    ...editedSources(run.sandbox.snapshot, root, variant.attributes),
  ];
  const patch = toPatch(files.map((file) => ({ ...file, file: relative(root, file.path) })));
  const path = join(run.options.out, OUTPUT_FILES.patch);
  if (!patch) {
    rmSync(path, { force: true });
    return;
  }
  await writeWhole(path, patch);
  run.emit({ kind: 'progress', text: `Saved ${path}` });
}

async function tuneAndApply(run: Run): Promise<Applying> {
  const { options } = run;
  requireOptimizations(run);
  if (options.apply) await requireApplicable(run);

  const current = await measureCurrent(run, { entryPoints: true, code: {} });
  const tuning = chooseTuning(current.classes, options);
  requireClasses(tuning, current.classes, '--functions');
  const rules = await limitsAndWeights(run, current, tuning);
  const suite = await current.suite;
  const today = toRow(
    await run.measure(current.variant, proofNeeds(run.project, current)),
    tuning.tuned,
    rules,
  );

  const aim = aimOf(options, today, rankingOf(run).runner);
  const search = { aim, budget: options.budget, strategies: strategiesOf(options) };
  const { variant, row, builds, advice, warnings } = await findWinner(
    run,
    { current, tuning, rules, today },
    search,
  );

  const { strategy, gas, bytecodeL2Gas, contracts, tests, breaches } = row;
  const maxGasGrowth = options.maxGasGrowth ?? null;
  const edits = [...variant.attributes];
  const functions = {
    goal: aim.goal,
    maxGasGrowth,
    strategy,
    edits,
    gas,
    bytecodeL2Gas,
    contracts,
    tests,
    breaches,
    builds,
    advice,
  };
  const path = options.fastPath && tuning.scope === 'contracts' ? 'fast' : 'plain';
  const base = reportOf(run, { current, suite, tuning, rules }, { results: [today], path });
  const report = {
    ...base,
    asked: [base.current],
    warnings: [...base.warnings, ...warnings],
    functions,
  };
  await savePatch(run, variant);
  const [passedOver] = warnings;
  if (options.apply && passedOver && sameVariant(variant, current.variant))
    return {
      report,
      refusal: usageError(`Nothing was written: ${passedOver}`, 'Run again with --no-fast-path.'),
    };
  return apply(
    run,
    { current, tuning, report },
    row.status === 'ok' ? { variant, row } : undefined,
  );
}

/** `scarb-tune --functions`: searches over the strategy and the `#[inline]` attributes together. */
export async function functions(session: Session): Promise<number> {
  const { options } = session;
  requireBudget(options);
  await openOutput(options.out);
  const { report, refusal } = await inRun(session, options.budget, tuneAndApply);
  const code = await publish(report, { ...options, chart: false }, session);
  if (refusal) throw refusal;
  return code;
}
