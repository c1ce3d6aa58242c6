import type { ClassCode } from '../explain/class-code.ts';
import { sum, unique } from '../lists.ts';
import { sameVariant } from '../variant.ts';
import { nextBatches, type MoveResult, candidateKey, type Position } from './batches.ts';
import { type Builder, ROUND } from './builder.ts';
import { addedEdits, editOf, withEdits } from './edits.ts';
import {
  completed,
  type Effect,
  effectsOf,
  emittedIn,
  feltsOfKeys,
  reachOf,
  withFunctionsOf,
} from './emitted.ts';
import type { EditCandidate, Targets } from './candidates.ts';
import { bestOf, breaksAnother, BY_SIZE, EDIT_PRICE, type Trial } from './trial.ts';

/** A build is worth making if it is expected to save this share of the size. */
const MIN_SAVING_PER_BUILD = 0.0005;

/** The effect of some candidates of one build, apart from the effect of its other candidates. */
interface Result extends Effect {
  readonly candidates: readonly EditCandidate[];
  readonly code: readonly ClassCode[];
  /** The gain, less the price of the edits. */
  readonly netGain: number;
}

function positionOf(
  trial: Pick<Trial, 'variant' | 'code' | 'growth'>,
  { tuned }: Targets,
): Position {
  const emitted = emittedIn(trial.code);
  const size = sum(
    [...emitted.values()].map(({ path, felts }) => (tuned.includes(path) ? felts : 0)),
  );
  return { variant: trial.variant, code: trial.code, growth: trial.growth, emitted, size };
}

function resultsOf(
  from: Position,
  batch: readonly EditCandidate[],
  built: readonly ClassCode[],
  { tuned }: Targets,
): Result[] {
  const code = completed(built, from.code);
  const names = batch.map(({ origin }) => origin.name);
  return effectsOf(names, from.emitted, emittedIn(code), tuned).map((effect) => {
    const candidates = batch.filter(({ origin }) => effect.names.includes(origin.name));
    const price = addedEdits(from.variant, candidates) * EDIT_PRICE * from.size;
    return { ...effect, candidates, code, netGain: effect.gain - price };
  });
}

/** Takes the largest gains first, and skips a gain if a larger one changed the same emitted functions. */
function chooseWinners(results: readonly Result[]): Result[] {
  const winners: Result[] = [];
  for (const result of results.toSorted((a, b) => b.netGain - a.netGain)) {
    const overlaps = winners.some(({ keys }) => [...keys].some((key) => result.keys.has(key)));
    if (result.netGain > 0 && !overlaps) winners.push(result);
  }
  return winners;
}

/** The position with the winners' edits. Its code is pieced together from their builds. */
const advance = (from: Position, winners: readonly Result[], targets: Targets): Position =>
  positionOf(
    {
      variant: withEdits(
        from.variant,
        winners.flatMap(({ candidates }) => candidates.map(editOf)),
      ),
      code: winners.reduce(
        (code, winner) => withFunctionsOf(code, winner.code, winner.keys),
        from.code,
      ),
      growth: from.growth + sum(winners.map(({ growth }) => growth)),
    },
    targets,
  );

function recordMoveResults(
  notes: Map<string, MoveResult>,
  results: readonly Result[],
  winners: readonly Result[],
  before: Position,
  after: Position,
): void {
  const reachedIn = ({ emitted }: Position, { origin }: EditCandidate): number =>
    feltsOfKeys(emitted, reachOf(origin.name, emitted));
  for (const { candidates, gain, netGain } of results) {
    for (const candidate of candidates) {
      const won = winners.find(({ names }) => names.includes(candidate.origin.name));
      if (candidates.length > 1 && netGain <= 0)
        notes.set(candidateKey(candidate), { failedAmong: candidates.length });
      else if (won && won.candidates.length > 1) notes.delete(candidateKey(candidate));
      else if (candidates.length > 1) continue;
      // Once another attribute of the function is kept, this one has to beat that.
      else if (won)
        notes.set(candidateKey(candidate), {
          measured: { gain: gain - won.gain, reached: reachedIn(after, candidate) },
        });
      else
        notes.set(candidateKey(candidate), {
          measured: { gain, reached: reachedIn(before, candidate) },
        });
    }
  }
  for (const { candidates, gain } of winners) {
    for (const candidate of candidates) {
      const measured = { gain: -gain / candidates.length, reached: reachedIn(after, candidate) };
      notes.set(candidateKey({ ...candidate, to: candidate.origin.attribute }), { measured });
    }
  }
}

/**
 * Searches for smaller classes at one strategy, from a trial that has the code of every class. Each
 * round builds several batches of candidates, and keeps the candidates that gained. It ends when no batch is
 * expected to save the share `least` of the size.
 */
export async function shrink(
  start: Trial,
  builder: Builder,
  targets: Targets,
  least = MIN_SAVING_PER_BUILD,
): Promise<Trial> {
  const notes = new Map<string, MoveResult>();
  let [best, position, isBuilt] = [start, positionOf(start, targets), true];

  for (;;) {
    const from = position;
    // The last build is kept for the winners of the rounds before it, all together.
    const builds = Math.min(ROUND, builder.left() === 1 && isBuilt ? 1 : builder.left() - 1);
    const batches = nextBatches(from, targets, notes, { builds: Math.max(0, builds), least });
    if (batches.length === 0) break;

    const results: Result[] = [];
    const trials = await builder.round(
      batches.map((batch) => ({
        variant: withEdits(from.variant, batch.map(editOf)),
        wants: 'code',
        also: unique(batch.flatMap(({ others }) => others)).sort(),
      })),
      (trial, index) => {
        const own = resultsOf(from, batches[index] ?? [], trial.code, targets);
        if (!breaksAnother(trial, start)) results.push(...own);
        return from.growth + sum(own.map(({ growth }) => growth));
      },
    );
    for (const [index, trial] of trials.entries()) {
      const batch = batches[index] ?? [];
      if (trial.failure ?? breaksAnother(trial, start))
        for (const candidate of batch)
          notes.set(candidateKey(candidate), { failedAmong: batch.length });
      else best = bestOf(best, [{ ...trial, code: completed(trial.code, from.code) }], BY_SIZE);
    }

    const winners = chooseWinners(results);
    if (winners.length > 0) position = advance(from, winners, targets);
    recordMoveResults(notes, results, winners, from, position);
    isBuilt =
      (isBuilt && winners.length === 0) ||
      trials.some(({ variant }) => sameVariant(variant, position.variant));
  }

  if (isBuilt) return best;
  const last = await builder.round(
    [{ variant: position.variant, wants: 'code' }],
    () => position.growth,
  );
  return bestOf(
    best,
    last.map((trial) => ({ ...trial, code: completed(trial.code, position.code) })),
    BY_SIZE,
  );
}
