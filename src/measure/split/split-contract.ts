import type { ClassCode } from '../../core/explain/class-code.ts';
import { explainClass } from '../../core/explain/explanation.ts';
import { excessOf } from '../../core/explain/size-rules.ts';
import { splitPlans, USUAL_MARGIN_SHARE } from '../../core/explain/split-plans.ts';
import type {
  FailedPlan,
  Obstacle,
  SplitContract,
  UnsplitContract,
} from '../../core/explain/split-report.ts';
import type { Split } from '../../core/explain/split.ts';
import type { Breach } from '../../core/limits.ts';
import type { ContractClass } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { isRefusal, type Refusal } from '../../toolchain/split/contract.ts';
import type { Measurer } from '../measurer/measurer.ts';
import type { Run } from '../run.ts';
import { openSplittable, type Splittable } from './sources.ts';
import { type Patched, tryPlan } from './try-plan.ts';

/** A class that breaks a limit. */
export interface TooLargeClass {
  readonly built: ContractClass;
  readonly code: ClassCode;
  readonly breach: Breach;
}

/** What the builds so far have shown. */
interface Lessons {
  readonly tried: Set<string>;
  readonly suspects: Set<string>;
  /** In percent of each limit: the sum of what earlier plans missed by. */
  overshoot: number;
}

/** How to look for a plan. */
interface PlanSearch {
  readonly marginShare: number;
  /** In percent of each limit. */
  readonly extraHeadroom: number;
  readonly avoided: ReadonlySet<string>;
}

const USUAL: PlanSearch = { marginShare: USUAL_MARGIN_SHARE, extraHeadroom: 0, avoided: new Set() };
/** The estimates can be a little too high, so a plan that misses narrowly is worth one build. */
const HOPEFUL: PlanSearch = { ...USUAL, marginShare: USUAL_MARGIN_SHARE / 2, extraHeadroom: -3 };

/** After a failure, the next plan leaves out what was blamed, and keeps as much more room as was missing. */
function searchesFor({ tried, suspects, overshoot }: Lessons): PlanSearch[] {
  if (tried.size === 0) return [USUAL, HOPEFUL];
  const taught = { ...USUAL, extraHeadroom: overshoot, avoided: suspects };
  return [{ ...taught, marginShare: 1 }, taught, USUAL];
}

const keyOf = ({ moves }: Split): string =>
  moves
    .map(({ name, library }) => `${name} in ${library}`)
    .sort()
    .join();

/** The cheapest plan that was not built yet. */
async function nextPlan(
  { options, signal }: Run,
  code: ClassCode,
  { whyItStays }: Splittable,
  lessons: Lessons,
): Promise<Split | undefined> {
  const { tried } = lessons;
  for (const { avoided, extraHeadroom, marginShare } of searchesFor(lessons)) {
    const writable = (name: string): boolean =>
      !avoided.has(name) && whyItStays(name) === undefined;
    const rules = { ...options, headroom: options.headroom + extraHeadroom };
    const most = tried.size + 1;
    const plans = await splitPlans(code, rules, { writable, most, marginShare, signal });
    const plan = plans.find((one) => one.moves.length > 0 && !tried.has(keyOf(one)));
    if (plan) return plan;
  }
  return undefined;
}

/** How many of the entry points that stay are named, the largest first. */
const MOST_STAYING = 5;

/** Why no set of entry points makes the class fit. */
async function obstacleOf(
  run: Run,
  code: ClassCode,
  { whyItStays }: Splittable,
): Promise<Obstacle> {
  const { options, signal } = run;
  const { split, largestPart, unit, entryPoints } = await explainClass(code, options, { signal });
  if (!split && (largestPart?.tooLarge || largestPart?.asLibrary))
    return { kind: 'noPlan', largestPart, unit };
  const staying = entryPoints
    .toSorted((a, b) => b.reachedFelts - a.reachedFelts)
    .flatMap(({ name, reachedFelts: casm, reachedSierraFelts: sierra }) => {
      const isTooLarge = excessOf(code, { casm, sierra }, options) > 0;
      const reason = isTooLarge ? 'it runs more code than one class can hold' : whyItStays(name);
      return reason === undefined ? [] : { name, reason };
    });
  return { kind: 'entryPoints', staying: staying.slice(0, MOST_STAYING) };
}

/** The project on which a contract is split. */
export interface SplitStart {
  /** Has the splits of earlier contracts. */
  readonly variant: Variant;
  /** Builds and tests the project, which is needed only once there is a plan. Refuses if its tests do not run. */
  readonly measured: () => Promise<{ measurer: Measurer; patched: Patched } | Refusal>;
}

/** Builds plans for one contract until one is proved, or the budget is spent. */
export async function splitContract(
  run: Run,
  target: TooLargeClass,
  start: SplitStart,
): Promise<{ outcome: Omit<SplitContract, 'calls'> | UnsplitContract; patched?: Patched }> {
  const { code, breach } = target;
  const failedPlans: FailedPlan[] = [];
  const attempted = { before: code.size, breach, failedPlans };
  const failed = (obstacle: Obstacle) => ({
    outcome: { status: 'failed' as const, ...attempted, obstacle },
  });
  const source = await openSplittable(run, target, start.variant);
  if (isRefusal(source)) return failed({ kind: 'contract', ...source });

  const lessons: Lessons = { tried: new Set(), suspects: new Set(), overshoot: 0 };
  for (;;) {
    const plan = await nextPlan(run, code, source, lessons);
    if (!plan)
      return failed(
        failedPlans.length > 0 ? { kind: 'plansFailed' } : await obstacleOf(run, code, source),
      );
    if (failedPlans.length >= run.options.budget) return failed({ kind: 'budget' });

    const measured = await start.measured();
    if (isRefusal(measured)) return failed({ kind: 'untested', ...measured });
    const { measurer, patched: before } = measured;
    const result = await tryPlan(run, measurer, { contract: source.contract, plan }, before);
    if (result.ok) {
      const { after, libraries, patched } = result;
      if (patched.tested?.tests === 0)
        return failed({ kind: 'untested', reason: 'no test runs and passes' });
      return { outcome: { status: 'split', ...attempted, after, libraries }, patched };
    }
    failedPlans.push(result.failed);
    lessons.tried.add(keyOf(plan));
    for (const name of result.suspects) lessons.suspects.add(name);
    lessons.overshoot += result.overshoot;
  }
}
