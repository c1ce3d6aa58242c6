import { bodiesOf, type Body, type ClassCode } from '../explain/class-code.ts';
import type { Variant } from '../variant.ts';
import {
  effectsOf,
  type Emitted,
  emittedIn,
  reachOf,
  weightIn,
  withoutEffects,
} from './emitted.ts';
import { editOf, isEditable, type Move, movesIn, withEdits } from './moves.ts';
import { bestOf, breaksAnother, type Builder, BY_SIZE, EDIT_PRICE, type Trial } from './trial.ts';

// As shares of the classes' size.
/** A move that is expected to save this much is sure enough to be judged together with others. */
const SURE = 0.01;
/** The estimates are rough, so a move that is expected to lose this much is still tried. */
const DOUBT = 0.003;
/** A move that may lose this much is never tried, since large classes are slow to build. */
const RISK = 0.1;

/** What a build has shown of a move. */
interface Note {
  /** Its gain, and the size of the functions that it reached. While that holds, so does the gain. */
  readonly measured?: { gain: number; reached: number };
  /** It was judged together with others, and lost. */
  readonly alone?: boolean;
  /** It was in a build that failed, and now shares one with fewer moves than this. */
  readonly failedAmong?: number;
}

const keyOf = ({ origin, to }: Pick<Move, 'origin' | 'to'>): string => `${origin.name} ${to}`;

/** An edit may do nothing that the strategy or a later edit would not do too. */
function undoMoves(variant: Variant, code: readonly ClassCode[], moves: readonly Move[]): Move[] {
  const bodies = code.flatMap(({ functions }) => functions.flatMap(({ body }) => bodiesOf(body)));
  const origins = new Map(bodies.map(({ origin }) => [origin.name, origin]));
  return variant.attributes.flatMap(({ name, from }) => {
    const origin = origins.get(name);
    const opposite = moves.find((move) => move.origin.name === name);
    return origin ? { origin, to: from, gain: Math.min(0, opposite?.gain ?? 0) } : [];
  });
}

/** The moves that are worth a build, each with its expected gain less the price of its edit. */
function openMoves(
  { variant, code }: Pick<Trial, 'variant' | 'code'>,
  emitted: ReadonlyMap<string, Emitted>,
  notes: ReadonlyMap<string, Note>,
): Move[] {
  const size = weightIn(emitted);
  const moves = movesIn(code).filter(isEditable);
  const undos = undoMoves(variant, code, moves)
    .filter(({ gain }) => gain > -RISK * size)
    .map((move) => ({ ...move, gain: 0 }));
  return [...moves.filter((move) => !undos.some((undo) => keyOf(undo) === keyOf(move))), ...undos]
    .flatMap((move) => {
      const { measured, failedAmong } = notes.get(keyOf(move)) ?? {};
      const reached = weightIn(emitted, reachOf(move.origin.name, emitted));
      if (failedAmong === 1 || measured?.reached === reached) return [];
      const gain = (measured?.gain ?? move.gain) - addedEdits(variant, [move]) * EDIT_PRICE * size;
      return gain > -DOUBT * size ? { ...move, gain } : [];
    })
    .sort((a, b) => b.gain - a.gain);
}

const addedEdits = (variant: Variant, moves: readonly Move[]): number =>
  withEdits(variant, moves.map(editOf)).attributes.length - variant.attributes.length;

/** Each source function with those that are inlined into it. */
function nestingOf(code: readonly ClassCode[]): Set<string> {
  const pairs = new Set<string>();
  const visit = (body: Body, around: readonly string[]): void => {
    if (body.origin.owner === 'core' && body.inlined.length === 0) return;
    for (const outer of around) pairs.add(`${outer} ${body.origin.name}`);
    for (const inner of body.inlined) visit(inner, [...around, body.origin.name]);
  };
  for (const { body } of code.flatMap(({ functions }) => functions)) visit(body, []);
  return pairs;
}

function nextBatch(
  moves: readonly Move[],
  code: readonly ClassCode[],
  emitted: ReadonlyMap<string, Emitted>,
  notes: ReadonlyMap<string, Note>,
): Move[] {
  const nesting = nestingOf(code);
  const isSure = (move: Move): boolean =>
    move.to === 'never' && move.gain > SURE * weightIn(emitted) && !notes.get(keyOf(move))?.alone;
  const batch: { move: Move; reach: string[] }[] = [];
  let room = Infinity;
  for (const move of moves) {
    const { name } = move.origin;
    const reach = reachOf(name, emitted);
    const most = Math.ceil((notes.get(keyOf(move))?.failedAmong ?? Infinity) / 2);
    const canShare = ({ move: other, reach: taken }: (typeof batch)[number]): boolean =>
      !taken.some((key) => reach.includes(key)) ||
      (isSure(move) &&
        isSure(other) &&
        !nesting.has(`${name} ${other.origin.name}`) &&
        !nesting.has(`${other.origin.name} ${name}`));
    if (batch.length >= Math.min(room, most) || !batch.every(canShare)) continue;
    batch.push({ move, reach });
    room = Math.min(room, most);
  }
  return batch.map(({ move }) => move);
}

/**
 * Searches for smaller classes at one strategy. Each build tries a batch of moves and keeps those
 * that gained. With `least`, it stops when no move is expected to save that share of the size.
 */
export async function shrink(start: Trial, builder: Builder, least = -Infinity): Promise<Trial> {
  const notes = new Map<string, Note>();
  const note = (move: Pick<Move, 'origin' | 'to'>, more: Note): void => {
    notes.set(keyOf(move), { ...notes.get(keyOf(move)), ...more });
  };
  let best = start;
  // After a batch of winners and losers, this is pieced together from two builds.
  let state: Pick<Trial, 'variant' | 'code'> & { built: boolean } = { ...start, built: true };

  while (builder.left() > 0) {
    const before = emittedIn(state.code);
    const size = weightIn(before);
    const moves = openMoves(state, before, notes);
    const goesOn = builder.left() > 1 || state.built;
    const batch =
      goesOn && (moves[0]?.gain ?? 0) > least * size
        ? nextBatch(moves, state.code, before, notes)
        : [];
    if (batch.length === 0 && state.built) break;

    const trial = await builder.build(withEdits(state.variant, batch.map(editOf)));
    if (!trial || breaksAnother(trial, best)) {
      if (batch.length === 0) break;
      for (const move of batch) note(move, { failedAmong: batch.length });
      continue;
    }
    best = bestOf(best, [trial], BY_SIZE);

    const after = emittedIn(trial.code);
    const [kept, lost]: [Move[], string[]] = [[], []];
    for (const { names, keys, gain } of effectsOf(
      batch.map((move) => move.origin.name),
      before,
      after,
    )) {
      const judged = batch.filter(({ origin }) => names.includes(origin.name));
      const wins = gain > addedEdits(state.variant, judged) * EDIT_PRICE * size;
      if (wins) kept.push(...judged);
      else lost.push(...keys);
      for (const move of judged) {
        const reached = weightIn(
          wins ? after : before,
          reachOf(move.origin.name, wins ? after : before),
        );
        if (judged.length > 1) note(move, wins ? {} : { alone: true, failedAmong: batch.length });
        else if (wins)
          note({ ...move, to: move.origin.attribute }, { measured: { gain: -gain, reached } });
        else note(move, { measured: { gain, reached } });
      }
    }
    if (kept.length === 0 && batch.length > 0) continue;
    state = {
      variant: withEdits(state.variant, kept.map(editOf)),
      code: withoutEffects(state.code, trial.code, new Set(lost)),
      built: kept.length === batch.length,
    };
  }
  return best;
}
