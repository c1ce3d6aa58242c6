import type { ClassCode } from '../../core/explain/class-code.ts';
import { explainClass } from '../../core/explain/explanation.ts';
import { excessOf } from '../../core/explain/size-rules.ts';
import { splitPlans } from '../../core/explain/split-plans.ts';
import type {
  FailedPlan,
  Obstacle,
  SplitContract,
  UnsplitContract,
} from '../../core/explain/split-report.ts';
import type { Movable, Split } from '../../core/explain/split.ts';
import type { Breach } from '../../core/limits.ts';
import type { ContractClass } from '../../core/measurement.ts';
import { type Contract, isConstructor, isRefusal } from '../../toolchain/split/contract.ts';
import { contractRefusal, findMove } from '../../toolchain/split/moves.ts';
import type { Run } from '../run.ts';
import { generatedRefusal, openSource } from './sources.ts';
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
  extraHeadroom: number;
}

const keyOf = ({ kind, name }: Movable): string => `${kind} ${name}`;
const planKeyOf = ({ moves }: Split): string =>
  moves
    .map((move) => `${keyOf(move)} in ${move.library}`)
    .sort()
    .join();

/** How to look for a plan. */
interface PlanSearch {
  readonly marginShare: number;
  /** In percent of each limit. */
  readonly extraHeadroom: number;
  readonly avoided: ReadonlySet<string>;
}

/**
 * A margin is an upper estimate, and the calls of a large contract take about half of it. So the first
 * build tries a plan with half, which may move less code. Later builds keep the whole margin if they can.
 */
function searchesFor({ tried, suspects, extraHeadroom }: Lessons): PlanSearch[] {
  const searches = (shares: number[], extra = 0, avoided = new Set<string>()): PlanSearch[] =>
    shares.map((marginShare) => ({ marginShare, extraHeadroom: extra, avoided }));
  return tried.size > 0
    ? [...searches([1, 0.5], extraHeadroom, suspects), ...searches([1, 0.5])]
    : [...searches([0.5]), ...searches([0.25], -3)];
}

/** The cheapest plan that was not built yet. */
async function nextPlan(
  { options, signal }: Run,
  code: ClassCode,
  contract: Contract,
  lessons: Lessons,
): Promise<Split | undefined> {
  const { tried } = lessons;
  for (const { avoided, extraHeadroom, marginShare } of searchesFor(lessons)) {
    const allows = (move: Movable): boolean =>
      !avoided.has(keyOf(move)) && !isRefusal(findMove(move, contract));
    const rules = { ...options, headroom: options.headroom + extraHeadroom };
    const most = tried.size + 1;
    const plans = await splitPlans(code, rules, { allows, most, marginShare, signal });
    const plan = plans.find((one) => one.moves.length > 0 && !tried.has(planKeyOf(one)));
    if (plan) return plan;
  }
  return undefined;
}

/** Why there is no further plan of moves that can be written. */
async function obstacleOf(run: Run, code: ClassCode, contract: Contract): Promise<Obstacle> {
  const { split, largestPart, unit, entryPoints } = await explainClass(
    code,
    run.options,
    run.signal,
  );
  if (!split) return { kind: 'noPlan', largestPart, unit };
  const moves = split.moves.flatMap((move) => {
    const found = findMove(move, contract);
    return isRefusal(found) ? { name: move.name, reason: found.reason } : [];
  });
  if (moves.length === 0) return { kind: 'plansFailed' };
  const oversizedEntryPoints = entryPoints
    .filter(
      ({ reachedFelts: casm, reachedSierraFelts: sierra }) =>
        excessOf(code, { casm, sierra }, run.options) > 0,
    )
    .map(({ name }) => name);
  return { kind: 'moves', moves, oversizedEntryPoints };
}

/** Builds plans for one contract until one fits, or the budget is spent. */
export async function splitContract(
  run: Run,
  { built, code, breach }: TooLargeClass,
  patched: Patched,
): Promise<{ outcome: SplitContract | UnsplitContract; patched: Patched }> {
  const failedPlans: FailedPlan[] = [];
  const attempted = { before: code.size, breach, failedPlans };
  const failed = (obstacle: Obstacle) => ({
    outcome: { status: 'failed' as const, ...attempted, obstacle },
    patched,
  });
  const contract = openSource(run, built, patched.files);
  if (isRefusal(contract)) return failed({ kind: 'contract', ...contract });
  const refusal = contractRefusal(contract) ?? (await generatedRefusal(run, code, contract));
  if (refusal) return failed({ kind: 'contract', ...refusal });

  const lessons: Lessons = { tried: new Set(), suspects: new Set(), extraHeadroom: 0 };
  for (;;) {
    const plan = await nextPlan(run, code, contract, lessons);
    if (!plan) return failed(await obstacleOf(run, code, contract));
    if (failedPlans.length >= run.options.budget) return failed({ kind: 'budget' });

    const result = await tryPlan(run, contract, plan, patched);
    if (result.ok) {
      const { after, libraries } = result;
      const addsConstructor = !contract.functions.some(isConstructor);
      const outcome = { status: 'split' as const, ...attempted, after, libraries, addsConstructor };
      return { outcome, patched: result.patched };
    }
    failedPlans.push(result.failed);
    lessons.tried.add(planKeyOf(plan));
    for (const move of result.suspects) lessons.suspects.add(keyOf(move));
    lessons.extraHeadroom += result.overshoot;
  }
}
