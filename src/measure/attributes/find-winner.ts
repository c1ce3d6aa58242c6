import { completed } from '../../core/attribute-search/emitted.ts';
import { searchAttributes } from '../../core/attribute-search/search.ts';
import {
  type Aim,
  compareTrials,
  growthOfOthers,
  type Trial,
} from '../../core/attribute-search/trial.ts';
import { describeBreach } from '../../core/limits.ts';
import type { Measurement } from '../../core/measurement.ts';
import { counted, sortedBy } from '../../core/text.ts';
import { atStrategy, describeVariant, sameVariant, type Variant } from '../../core/variant.ts';
import {
  type Checked,
  checkSamples,
  compareBuilds,
  confirmed,
  proofNeeds,
  untilConfirmed,
} from '../confirm.ts';
import { classesNamed } from '../measure.ts';
import type { Run } from '../run.ts';
import { editRule } from './may-edit.ts';
import {
  contractGasNeeds,
  describeTrial,
  type SearchStart,
  trialMeasurer,
  trialOf,
} from './trial-builds.ts';

/** After so many winners with edits have been rejected, one more is tried, and then plain strategies. */
const MOST_REJECTED = 2;

export interface ConfirmedWinner {
  /** As an ordinary build and test run of all code gave it. The current setting if nothing did better. */
  readonly winner: Trial;
  /** Its gas with test code as it is, where the strategy changes. */
  readonly contractGas: number | null;
  readonly trials: readonly Trial[];
  readonly builds: number;
  /** Why better variants were rejected. */
  readonly rejections: readonly string[];
}

type RunParts = Pick<Run, 'project' | 'options' | 'measure' | 'shortcuts' | 'emit'>;

/** The ordinary build and test run of a variant, with what its edits add to the other contracts. */
async function prove(
  { project, measure }: RunParts,
  start: SearchStart,
  today: Trial,
  trial: Trial,
) {
  const { current } = start;
  const { strategy, attributes } = trial.variant;
  const [tooLarge] = trial.breaches;
  const canGrow = attributes.length > 0 && today.otherContracts.length > 0;
  const others = classesNamed(
    current.classes,
    today.otherContracts.map(({ path }) => path),
  );
  const changesTests = today.gas !== null && strategy !== today.strategy;
  const [proof, unedited, contractsAlone] = await Promise.all([
    // The code of a class that is still too large tells what to move out of it.
    measure(trial.variant, {
      ...proofNeeds(project, current),
      code: tooLarge && { contracts: [tooLarge.contract] },
    }),
    canGrow ? measure(atStrategy(strategy), { ...others, shortcuts: true }) : undefined,
    changesTests ? measure(trial.variant, contractGasNeeds(project, current)) : undefined,
  ]);
  const proved = trialOf(proof, start);
  const growth = unedited ? growthOfOthers(trialOf(unedited, start), proved) : 0;
  return {
    proof,
    contractsAlone,
    proved: {
      ...proved,
      growth,
      code: completed(proved.code, trial.code.length > 0 ? trial.code : proved.code),
    },
  };
}

function whyRejected(
  proved: Trial,
  trial: Trial,
  plainBest: Trial,
  today: Trial,
  aim: Aim,
): string | undefined {
  const { status, failure, breaches } = proved;
  if (failure) return `${status}: ${failure.cause} (${failure.log})`;
  const broken = breaches.find(
    ({ contract }) => !trial.breaches.some((old) => old.contract === contract),
  );
  if (broken) return describeBreach(broken);
  if (compareTrials(proved, today, aim) >= 0) return 'it gains nothing';
  const losesToPlain = compareTrials({ ...trial, growth: proved.growth }, plainBest, aim) > 0;
  return losesToPlain ? `it adds ${counted(proved.growth, 'felt')} to other contracts` : undefined;
}

/** One search, and the proof of its best variant. If that fails, the next best is proved. */
async function searchOnce(
  run: RunParts,
  start: SearchStart,
  today: Trial,
): Promise<Checked<ConfirmedWinner>> {
  const { project, options, emit } = run;
  const { budget } = options;
  const measureTrial = trialMeasurer(run, start);
  const quick: Measurement[] = [];
  let builds = 1;
  const announce = (variant: Variant, result: string): void => {
    emit({ kind: 'planned', rows: Math.max(budget, (builds += 1)), done: builds });
    emit({
      kind: 'progress',
      text: `[${builds}/${budget}] ${describeVariant(variant)}: ${result}`,
    });
  };

  emit({ kind: 'planned', rows: budget, done: builds });
  const { trials, better } = await searchAttributes(today, {
    ...options,
    aim: start.aim,
    tuned: start.tuning.tuned,
    mayEdit: editRule(project, options),
    // One build was of the current setting, and one will be of the winner.
    budget: budget - 2,
    async build(request) {
      const measurement = await measureTrial(request);
      const trial = trialOf(measurement, start);
      quick.push({ ...measurement, code: undefined });
      announce(trial.variant, describeTrial(trial) + (measurement.cached ? ' (cached)' : ''));
      return trial;
    },
  });

  const rejections: string[] = [];
  const checked = new Set<Measurement>();
  const plain = better.filter(({ variant }) => variant.attributes.length === 0);
  const allEdited = better.filter((trial) => !plain.includes(trial));
  // A build with code had every contract that its edits reach, so it is the safest of them.
  const edited = [
    ...allEdited.slice(0, MOST_REJECTED),
    allEdited.slice(MOST_REJECTED).find(({ code }) => code.length > 0),
  ];
  let [winner, contractGas]: [Trial, number | null] = [today, null];
  for (const trial of better.filter((one) => plain.includes(one) || edited.includes(one))) {
    const { proof, contractsAlone, proved } = await prove(run, start, today, trial);
    if (contractsAlone) quick.push(contractsAlone);
    announce(trial.variant, 'built the ordinary way');
    for (const earlier of quick.filter(({ variant }) => sameVariant(variant, trial.variant))) {
      const outcome = compareBuilds(earlier, proof);
      if (outcome.kind === 'wrong shortcut') return outcome;
      if (proof.classes.length > 0) checked.add(earlier);
    }
    const plainBest = plain.find((other) => better.indexOf(other) > better.indexOf(trial)) ?? today;
    const reason = whyRejected(proved, trial, plainBest, today, start.aim);
    if (reason === undefined) {
      [winner, contractGas] = [proved, contractsAlone ? trialOf(contractsAlone, start).gas : null];
      break;
    }
    rejections.push(
      `${describeVariant(trial.variant)} was rejected when it was built the ordinary way: ${reason}.`,
    );
  }

  // Even "no variant did better" rests on the shortcuts.
  const inOrder = sortedBy(quick, ({ variant }) => JSON.stringify(variant));
  const wrong = await checkSamples(run.measure, inOrder, [...checked], start.current.classes);
  emit({ kind: 'planned', rows: builds, done: builds });
  return wrong ?? confirmed({ winner, contractGas, trials, builds, rejections });
}

/** After a wrong shortcut the search starts again with its whole budget, since those builds told it nothing. */
export const findWinner = (
  run: RunParts,
  start: SearchStart,
  today: Trial,
): Promise<ConfirmedWinner> => untilConfirmed(run.shortcuts, () => searchOnce(run, start, today));
