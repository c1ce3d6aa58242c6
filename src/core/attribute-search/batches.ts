import type { Body, ClassCode } from '../explain/class-code.ts';
import { sum, uniqueBy } from '../lists.ts';
import { ROUND } from './builder.ts';
import { addedEdits } from './edits.ts';
import { type EmittedByKey, feltsOfKeys, reachOf } from './emitted.ts';
import type { Estimate } from './estimates.ts';
import { type EditCandidate, candidatesIn, type Targets } from './candidates.ts';
import { EDIT_PRICE, type Trial } from './trial.ts';

/** What builds have shown of a candidate. */
export interface MoveResult {
  /** The candidate's gain, and the size of the functions that it changed. The gain holds while that size does. */
  readonly measured?: { gain: number; reached: number };
  /** The candidate was in a build that failed or lost. Its next build has fewer candidates than this. */
  readonly failedAmong?: number;
}

export const candidateKey = ({ origin, to }: Pick<EditCandidate, 'origin' | 'to'>): string =>
  `${origin.name} ${to}`;

/** The variant from which the next candidates start. */
export interface Position extends Pick<Trial, 'variant' | 'code' | 'growth'> {
  readonly emitted: EmittedByKey;
  /** The felts of the tuned classes. */
  readonly size: number;
}

interface OpenCandidate extends EditCandidate {
  readonly note: MoveResult;
  readonly reach: readonly string[];
  /** The felts that trying it is expected to save, since it is kept only if it gains. */
  readonly worth: number;
}

// As shares of the tuned classes' size.
/** A candidate that is expected to save this much is sure enough to be judged together with others. */
const LARGE_SAVING = 0.01;
/** A candidate that may lose this much is never tried, since large classes are slow to build. */
const MAX_EXPECTED_LOSS = 0.1;
/** Estimates miss by this much, so a candidate that is expected to lose less joins a build that is made anyway. */
const ESTIMATE_ERROR = 0.003;

/** The expected gain, if the true gain lies anywhere within `doubt` of the estimate and a loss is not kept. */
function expectedSavingOf({ gain, doubt }: Estimate): number {
  if (gain >= doubt) return gain;
  return gain <= -doubt ? 0 : (gain + doubt) ** 2 / (4 * doubt);
}

/** Also try undoing each edit: a later change may have made it useless. */
function undoCandidates(
  { variant, size }: Position,
  candidates: readonly EditCandidate[],
): EditCandidate[] {
  return variant.attributes.flatMap(({ name, from }) => {
    const opposite = candidates.find(({ origin }) => origin.name === name);
    if (!opposite || opposite.gain < -MAX_EXPECTED_LOSS * size) return [];
    return { ...opposite, to: from, gain: -EDIT_PRICE * size, doubt: EDIT_PRICE * size };
  });
}

const isUntried = ({ measured, failedAmong }: MoveResult): boolean => !measured && !failedAmong;

function openCandidates(
  position: Position,
  { tuned, mayEdit }: Targets,
  notes: ReadonlyMap<string, MoveResult>,
): OpenCandidate[] {
  const { variant, code, emitted, size } = position;
  const candidates = candidatesIn(code, tuned).filter(({ origin }) => mayEdit(origin));
  return uniqueBy([...undoCandidates(position, candidates), ...candidates], candidateKey)
    .filter(({ gain }) => gain > -MAX_EXPECTED_LOSS * size)
    .map((candidate) => {
      const note = notes.get(candidateKey(candidate)) ?? {};
      const reach = reachOf(candidate.origin.name, emitted);
      const { gain = candidate.gain, reached } = note.measured ?? {};
      const changed =
        reached === undefined ? Infinity : Math.abs(feltsOfKeys(emitted, reach) - reached);
      const price = addedEdits(variant, [candidate]) * EDIT_PRICE * size;
      const estimate = { gain: gain - price, doubt: Math.min(candidate.doubt, changed / 4) };
      return {
        ...candidate,
        ...estimate,
        note,
        reach,
        worth: note.failedAmong === 1 ? 0 : expectedSavingOf(estimate),
      };
    })
    .filter(
      ({ worth, gain, note }) => worth > 0 || (isUntried(note) && gain > -ESTIMATE_ERROR * size),
    )
    .sort((a, b) => b.worth - a.worth || b.gain - a.gain);
}

/** For each of these functions, which of the others are inlined into it. */
function nestingOf(code: readonly ClassCode[], names: ReadonlySet<string>): Set<string> {
  const pairs = new Set<string>();
  const visit = ({ origin: { name }, inlined }: Body, around: readonly string[]): void => {
    if (names.has(name))
      for (const outer of around) pairs.add(`${outer} ${name}`).add(`${name} ${outer}`);
    for (const inner of inlined) visit(inner, names.has(name) ? [...around, name] : around);
  };
  for (const { body } of code.flatMap(({ functions }) => functions)) visit(body, []);
  return pairs;
}

/**
 * The candidates for each build of the next round. Those in one build reach different emitted functions,
 * or are sure to gain. A round is made only if a build is expected to save the share `least` of the
 * size. Its other builds run beside that one, so they need to promise less.
 */
export function nextBatches(
  position: Position,
  targets: Targets,
  notes: ReadonlyMap<string, MoveResult>,
  { builds, least }: { builds: number; least: number },
): EditCandidate[][] {
  const candidates = openCandidates(position, targets, notes);
  const nesting = nestingOf(position.code, new Set(candidates.map(({ origin }) => origin.name)));
  const isSure = ({ to, gain, note }: OpenCandidate): boolean =>
    gain > 0 &&
    (note.measured !== undefined || (to === 'never' && gain > LARGE_SAVING * position.size));
  const canShare = (a: OpenCandidate, b: OpenCandidate): boolean =>
    a.origin.name !== b.origin.name &&
    (!a.reach.some((key) => b.reach.includes(key)) ||
      (isSure(a) && isSure(b) && !nesting.has(`${a.origin.name} ${b.origin.name}`)));
  const hasRoom = (batch: readonly OpenCandidate[]): boolean =>
    batch.every(({ note }) => batch.length <= Math.ceil((note.failedAmong ?? Infinity) / 2));

  const batches: OpenCandidate[][] = Array.from({ length: builds }, () => []);
  // Candidates that a build has seen gain come first, so that they are made together in the next round.
  const hasGained = ({ note, gain }: OpenCandidate): boolean =>
    note.measured !== undefined && gain > 0;
  for (const candidate of [
    ...candidates.filter(hasGained),
    ...candidates.filter((one) => !hasGained(one)),
  ])
    batches
      .find(
        (batch) =>
          hasRoom([...batch, candidate]) && batch.every((other) => canShare(candidate, other)),
      )
      ?.push(candidate);
  const savesMore = (share: number) => (batch: readonly OpenCandidate[]) =>
    sum(batch.map(({ worth }) => worth)) > share * position.size;
  return batches.some(savesMore(least)) ? batches.filter(savesMore(least / ROUND)) : [];
}
