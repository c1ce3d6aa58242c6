import { feltsOf } from '../limits.ts';
import { unique, uniqueBy } from '../lists.ts';
import { isHighThreshold } from '../sweep/high-thresholds.ts';
import { type AttributeEdit, sameVariant } from '../variant.ts';
import {
  type BuildTrial,
  type Builder,
  reserving,
  openBuilder,
  ROUND,
  withBudgetShare,
} from './builder.ts';
import { editOf } from './edits.ts';
import { prune, tryInGroups } from './groups.ts';
import { type EditCandidate, candidatesIn, type Targets } from './candidates.ts';
import { shrink } from './shrink.ts';
import {
  thresholdsAround,
  spreadThresholds,
  type Strategies,
  tryStrategies,
} from './strategies.ts';
import {
  type Objective,
  bestOf,
  breaksAnother,
  BY_SIZE,
  compareTrials,
  gasExcess,
  needsGas,
  type Trial,
  wantsFor,
} from './trial.ts';

export interface AttributeSearch extends Targets, Strategies {
  readonly objective: Objective;
  /** The builds that may be made, with those of the sweep. */
  readonly budget: number;
  readonly build: BuildTrial;
}

/** Candidates that save this share of the size are made before a strategy is chosen. */
const LARGE_SAVING = 0.03;
/** Also search from the best high threshold, or the best usual one, if it is within this share of the winner. */
const CLOSE_TO_BEST = 0.15;
/** Steps to the neighbours of a threshold, as shares of the range. */
const STEPS = [0.05, 0.025];

/** What all steps of one search work with. */
interface SearchState {
  readonly search: AttributeSearch;
  /** The current setting, with the code of every class. */
  readonly current: Trial;
  readonly builder: Builder;
}

/** The trial with the code of every class, which also shows whether all of them fit. */
async function withCode(
  trial: Trial,
  { current, builder }: SearchState,
): Promise<Trial | undefined> {
  if (trial.code.length > 0) return trial;
  const also = current.otherContracts.map(({ path }) => path);
  const [built] = await builder.round(
    [{ variant: trial.variant, wants: 'code', also }],
    () => trial.growth,
  );
  return built && !built.failure && !breaksAnother(built, trial) ? built : undefined;
}

/** Edits, and then the strategy beside them, for as long as either gains. */
async function improveSize(start: Trial, state: SearchState): Promise<Trial | undefined> {
  const { search, builder } = state;
  const first = builder.left() > 1 || start.code.length > 0 ? await withCode(start, state) : start;
  if (!first?.code.length) return first;

  const edited = await shrink(
    first,
    withBudgetShare(builder, builder.left() > 3 * ROUND ? 0.7 : 1),
    search,
  );
  let moved = edited;
  for (const step of STEPS)
    moved = await tryStrategies(
      moved,
      thresholdsAround(moved.strategy, [step], search),
      builder,
      BY_SIZE,
    );
  const again = moved !== edited && builder.left() > 1 ? await withCode(moved, state) : undefined;
  return again ? shrink(again, builder, search) : moved;
}

const isHigh = ({ strategy }: Trial): boolean => isHighThreshold(strategy);

async function searchSize(swept: readonly Trial[], state: SearchState): Promise<void> {
  const { search, current, builder } = state;
  const ranked = (trials: readonly Trial[]): Trial[] =>
    trials.filter(({ failure }) => !failure).sort((a, b) => compareTrials(a, b, BY_SIZE));
  const starts = [...swept];

  const rough = await shrink(
    current,
    withBudgetShare(builder, builder.left() > 3 * ROUND ? 0.5 : 1),
    search,
    LARGE_SAVING,
  );
  if (rough.variant.attributes.length > 0) {
    const high = ranked(swept.filter(isHigh))
      .slice(0, 1)
      .map(({ strategy }) => strategy);
    const others = withBudgetShare(builder, 0.3);
    starts.push(rough, await tryStrategies(rough, spreadThresholds(search), others, BY_SIZE));
    starts.push(await tryStrategies(rough, high, others, BY_SIZE));
  }

  // A start at which an untuned contract does not fit is given up for the next best.
  for (const start of unique(ranked(starts)).slice(0, 3)) {
    const best = await improveSize(start, state);
    if (!best) continue;
    const otherKind = ranked(starts).find((other) => isHigh(other) !== isHigh(start));
    if (otherKind && feltsOf(otherKind.contracts) <= (1 + CLOSE_TO_BEST) * feltsOf(best.contracts))
      await improveSize(otherKind, state);
    return;
  }
}

/** A call costs gas, so functions are inlined: first those that add least to the size. */
function inliningGroups({ code }: Trial, { tuned, mayEdit }: Targets): AttributeEdit[][] {
  const inlines = ({ origin, to }: EditCandidate): boolean =>
    to !== 'never' && (to !== 'none' || origin.attribute === 'never');
  const candidates = candidatesIn(code, tuned).filter(
    (candidate) => mayEdit(candidate.origin) && inlines(candidate),
  );
  const forced = candidates.filter(({ to }) => to !== 'none');
  return [
    candidates.filter(({ to }) => to === 'none'),
    forced.filter(({ gain }) => gain >= 0),
    forced.filter(({ gain }) => gain < 0),
  ].map((group) => group.map(editOf));
}

/** For every objective that needs gas. The edits that save felts are found with no test run, and then priced. */
async function searchWithGas(swept: readonly Trial[], state: SearchState): Promise<void> {
  const { search, current, builder } = state;
  const { objective } = search;
  let best = bestOf(current, swept, objective);
  const start = await withCode(best, state);
  if (!start) return;

  if (objective.goal !== 'gas' || best.breaches.length > 0) {
    const small = await shrink(start, withBudgetShare(reserving(builder, 1), 0.5), search);
    best = await tryInGroups(
      best,
      [small.variant.attributes],
      withBudgetShare(builder, 0.6),
      objective,
    );
  }
  if (objective.goal !== 'size') {
    const isNew = ({ name }: AttributeEdit): boolean =>
      !best.variant.attributes.some((edit) => edit.name === name);
    const groups = inliningGroups(start, search).map((group) => group.filter(isNew));
    best = await tryInGroups(best, groups, withBudgetShare(builder, 0.6), objective);
  }
  if (best.variant.attributes.length === 0) return;
  best = await tryStrategies(
    best,
    thresholdsAround(best.strategy, [0.1, 0.05], search),
    withBudgetShare(builder, 0.4),
    objective,
  );
  if (objective.goal !== 'size' || gasExcess(best, objective) > 0)
    await prune(best, builder, objective);
}

export interface SearchResult {
  /** Every build, in order. */
  readonly trials: readonly Trial[];
  /** The variants that did better than the current setting, the best first. */
  readonly better: readonly Trial[];
}

/** Starts from the trials of a sweep, so that the result is never worse than that sweep's winner. */
export async function searchAttributes(
  current: Trial,
  swept: readonly Trial[],
  search: AttributeSearch,
): Promise<SearchResult> {
  const { objective } = search;
  const builder = openBuilder(search.build, search.budget, swept, wantsFor(objective));
  const state = { search, current, builder };
  await (needsGas(objective) ? searchWithGas : searchSize)([current, ...swept], state);

  // If a variant was built twice, the later build has at least as many classes.
  const latest = uniqueBy(
    builder.trials.filter((trial) => !needsGas(objective) || trial.gas !== null).toReversed(),
    ({ variant }) => JSON.stringify(variant),
  ).reverse();
  const better = latest
    .filter((trial) => !trial.failure && !sameVariant(trial.variant, current.variant))
    .filter((trial) => compareTrials(trial, current, objective) < 0)
    .sort((a, b) => compareTrials(a, b, objective));
  return { trials: builder.trials, better };
}
