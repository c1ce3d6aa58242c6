import type { BuildRequest } from '../../core/attribute-search/builder.ts';
import { searchAttributes } from '../../core/attribute-search/search.ts';
import { type Trial, wantsFor } from '../../core/attribute-search/trial.ts';
import type { Measurement } from '../../core/measurement.ts';
import { canonicalJson, sortedBy } from '../../core/text.ts';
import { describeVariant, sameVariant, type Variant } from '../../core/variant.ts';
import { checkBuildShortcuts } from '../measurer/confirm.ts';
import type { Run } from '../run.ts';
import { firstSweep } from './first-sweep.ts';
import { editRule } from './may-edit.ts';
import { describeWithLog, proveTrial, whyRejected } from './prove-winner.ts';
import {
  describeTrial,
  requireFinishedRow,
  type SearchStart,
  trialMeasurer,
  trialOf,
} from './trial-builds.ts';

/** After this many winners with edits are rejected, one more is tried, and then only strategies without edits. */
const MOST_REJECTED = 2;

export interface ConfirmedWinner {
  /** The figures of an ordinary build and test run of all code. The current setting if nothing did better. */
  readonly winner: Trial;
  /** The winner's gas with test code as it is. Null if the strategy does not change. */
  readonly contractGas: number | null;
  readonly trials: readonly Trial[];
  readonly builds: number;
  /** Why better variants were rejected. */
  readonly rejections: readonly string[];
}

const hasEdits = ({ variant }: Trial): boolean => variant.attributes.length > 0;

/** The trials to prove, the best first, until one passes. */
function candidatesOf(better: readonly Trial[]): Trial[] {
  const edited = better.filter(hasEdits);
  // A build with code had every contract that its edits reach, so it is the least likely to be rejected.
  const lastTry = edited.slice(MOST_REJECTED).find(({ code }) => code.length > 0);
  const kept = [...edited.slice(0, MOST_REJECTED), lastTry];
  return better.filter((trial) => !hasEdits(trial) || kept.includes(trial));
}

/** Searches, and proves the best variant. Undefined if a shortcut was dropped. */
async function searchOnce(
  run: Run,
  start: SearchStart,
  today: Trial,
): Promise<ConfirmedWinner | undefined> {
  const { project, options, emit } = run;
  const { measurer, objective } = start;
  const { budget } = options;
  const measureTrial = trialMeasurer(run, start);
  const measured: Measurement[] = [];
  let builds = 1;
  const announce = (variant: Variant, result: string): void => {
    emit({ kind: 'planned', rows: Math.max(budget, (builds += 1)), done: builds });
    emit({
      kind: 'progress',
      text: `[${builds}/${budget}] ${describeVariant(variant)}: ${result}`,
    });
  };
  async function build(request: BuildRequest) {
    const { code, ...measurement } = await measureTrial(request);
    const row = trialOf({ ...measurement, code: code ?? [] }, start);
    requireFinishedRow(row);
    measured.push(measurement);
    announce(
      row.variant,
      describeTrial(row, objective.basis) + (measurement.cached ? ' (cached)' : ''),
    );
    return { measurement, row };
  }

  emit({ kind: 'planned', rows: budget, done: builds });
  // One build was of the current setting, and one will be of the winner.
  const searchBudget = budget - 2;
  const swept = await firstSweep(run, start, today, searchBudget, (variant) =>
    build({ variant, wants: wantsFor(objective) }),
  );
  const { trials, better } = await searchAttributes(today, swept, {
    ...options,
    objective,
    tuned: measurer.tuning.tuned,
    mayEdit: editRule(project, options, start.generated),
    budget: searchBudget,
    build: async (request) => (await build(request)).row,
  });

  const rejections: string[] = [];
  let result = { winner: today, contractGas: null as number | null };
  for (const trial of candidatesOf(better)) {
    const proof = await proveTrial(run, start, today, trial);
    const { contractsAlone } = proof;
    if (contractsAlone) measured.push(contractsAlone);
    announce(trial.variant, 'built the ordinary way');
    // Compares only the classes, because the proof has already measured the gas.
    for (const row of measured.filter(({ variant }) => sameVariant(variant, trial.variant)))
      if (!(await measurer.confirm({ ...row, tests: [] }))) return undefined;

    const below = better.slice(better.indexOf(trial) + 1);
    const bestUnedited = below.find((other) => !hasEdits(other)) ?? today;
    const reason = proof.ok
      ? whyRejected(proof.proved, trial, { today, bestUnedited }, objective)
      : describeWithLog(proof.fault);
    if (proof.ok && reason === undefined) {
      const contractGas = contractsAlone ? trialOf(contractsAlone, start).gas : null;
      result = { winner: proof.proved, contractGas };
      break;
    }
    rejections.push(
      `${describeVariant(trial.variant)} was rejected when it was built the ordinary way: ${reason}.`,
    );
  }

  // Even "no variant did better" depends on the shortcuts.
  const inOrder = sortedBy(measured, ({ variant }) => canonicalJson(variant));
  const areRight = await checkBuildShortcuts(run, measurer.current, inOrder);
  emit({ kind: 'planned', rows: builds, done: builds });
  return areRight ? { ...result, trials, builds, rejections } : undefined;
}

/** After a shortcut is dropped the search starts again with its whole budget, since its builds were wrong. */
export const findWinner = async (
  run: Run,
  start: SearchStart,
  today: Trial,
): Promise<ConfirmedWinner> =>
  (await searchOnce(run, start, today)) ?? findWinner(run, start, today);
