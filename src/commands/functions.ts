import type { FunctionsReport } from '../core/attribute-search/report.ts';
import type { Search } from '../core/attribute-search/search.ts';
import type { Aim } from '../core/attribute-search/trial.ts';
import { usageError } from '../core/errors.ts';
import type { Emit } from '../core/events.ts';
import type { Options } from '../core/options.ts';
import { type Report, type Row, rowOf } from '../core/report.ts';
import { isThreshold } from '../core/strategy.ts';
import { atStrategy } from '../core/variant.ts';
import type { Measurer } from '../measure/measure.ts';
import type { Run } from '../measure/run.ts';
import { findWinner, foundSchema } from '../measure/search-attributes.ts';
import { openTrials } from '../measure/trials.ts';
import type { Winner } from './apply.ts';
import { requireClasses } from './explain.ts';
import { sweep } from './sweep.ts';

/** The current setting, one variant, and the ordinary build that confirms it. */
const LEAST_BUDGET = 3;

export function requireBudget({ budget }: Pick<Options, 'budget'>): void {
  if (budget >= LEAST_BUDGET) return;
  throw usageError(
    `--functions needs ${LEAST_BUDGET} builds or more: the current setting, a variant, and an ordinary build of that.`,
    'Raise --budget.',
  );
}

function aimOf({ apply, calls, maxGasGrowth }: Options, current: Row, { runner }: Report): Aim {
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

/** Measures the current setting, searches over attributes, confirms the winner, and reports. */
export async function tuneFunctions(
  run: Run,
  measurer: Measurer,
): Promise<{ report: Report & { functions: FunctionsReport }; winner: Winner }> {
  const { options, conditions } = run;
  requireClasses(measurer.tuning, '--functions');
  const nothingElse: Options = { ...options, search: 'grid', strategies: [conditions.current] };
  const emit: Emit = (event) =>
    run.emit(event.kind === 'planned' ? { ...event, rows: options.budget } : event);
  const report = await sweep({ ...run, options: nothingElse, emit }, measurer);
  const current = rowOf(report, report.current);
  if (!current) throw new Error('A sweep has no row for the current setting');

  const aim = aimOf(options, current, report);
  const search = { aim, budget: options.budget, strategies: strategiesOf(options) };
  const trials = openTrials(run, measurer, report);
  const cache = measurer.cache.gas((await measurer.current).suite.reads);
  const key = ['functions', search, report.limits, report.headroom, report.exempt, report.weights];
  const known = cache.get(key, foundSchema);
  const found =
    known ??
    (await findWinner(
      await trials.current(atStrategy(report.current), current),
      trials,
      search,
      run,
    ));
  if (!known && found.warnings.length === 0) cache.set(key, found);

  const { variant, builds, advice } = found;
  run.emit({ kind: 'planned', rows: builds, done: builds });
  const row = await trials.confirmed(variant);
  if (!row) throw new Error('A confirmed winner does not hold');
  const { strategy, gas, bytecodeL2Gas, contracts, tests, breaches } = row;
  const functions = {
    goal: aim.goal,
    maxGasGrowth: options.maxGasGrowth ?? null,
    strategy,
    edits: [...variant.attributes],
    gas,
    bytecodeL2Gas,
    contracts,
    tests,
    breaches,
    builds,
    advice,
  };
  const warnings = [...report.warnings, ...found.warnings];
  return { report: { ...report, warnings, functions }, winner: { variant, row } };
}
