import { atStrategy, type Variant } from '../variant.ts';
import { tryInGroups } from './groups.ts';
import { editOf, isEditable, movesIn, undone } from './moves.ts';
import { shrink } from './shrink.ts';
import { type Strategies, tryStrategies } from './strategies.ts';
import {
  type Aim,
  bestOf,
  type Builder,
  BY_SIZE,
  compareTrials,
  gasExcess,
  keeping,
  type Trial,
} from './trial.ts';

export interface Search {
  readonly aim: Aim;
  /** The variants that may be built, beside the current one. */
  readonly budget: number;
  readonly strategies: Strategies;
  /** Gives nothing if the variant does not compile, or if its tests fail. */
  readonly build: (variant: Variant, withGas: boolean) => Promise<Trial | undefined>;
}

/** They share one budget. The first runs no test, and tells where the felts are. */
type Builders = Record<'size' | 'gas', Builder>;

/** A move that saves this share of the size is made before any other strategy is built. */
const LARGE = 0.03;

/** The builder, with only a share of the builds that it has left. */
const shareOf = (builder: Builder, share: number): Builder =>
  keeping(builder, Math.floor(builder.left() * (1 - share)));

/** Large classes build slowly, so the large gains come first. */
async function searchSize(start: Trial, builder: Builder, { strategies }: Search): Promise<Trial> {
  const rough = await shrink(start, builder, LARGE);
  const settled = await tryStrategies(rough, shareOf(builder, 0.3), BY_SIZE, strategies);
  return shrink(settled, builder);
}

/** A call costs gas, so functions are inlined: first those that add least to the size. */
async function searchGas(
  start: Trial,
  { gas: builder, size }: Builders,
  { aim, strategies }: Search,
): Promise<Trial> {
  const settled = await tryStrategies(start, shareOf(builder, 0.3), aim, strategies);
  const { code = [] } = (await size.build(settled.variant)) ?? {};
  const moves = movesIn(code).filter((move) => isEditable(move) && move.to !== 'never');
  const groups = [moves.filter(({ gain }) => gain >= 0), moves.filter(({ gain }) => gain < 0)];
  const inlined = await tryInGroups(
    settled,
    groups.map((group) => group.map(editOf)),
    shareOf(builder, 0.5),
    aim,
  );
  return prune(inlined, builder, aim);
}

/** Takes back the edits that do not pay for themselves, one by one if the budget allows. */
function prune(trial: Trial, builder: Builder, aim: Aim): Promise<Trial> {
  const undos = trial.variant.attributes.map(undone);
  const size = Math.ceil(undos.length / Math.max(builder.left(), 1));
  const groups = undos.map((_, index) => undos.slice(index * size, (index + 1) * size));
  return tryInGroups(trial, groups, builder, aim);
}

/** As many of a small variant's edits as the bound on gas allows. */
async function withinGas(current: Trial, small: Trial, builder: Builder, aim: Aim): Promise<Trial> {
  if (current.breaches.length > 0) return prune(small, builder, aim);
  const bare = await builder.build(atStrategy(small.variant.strategy));
  return tryInGroups(bestOf(current, [bare], aim), [small.variant.attributes], builder, aim);
}

async function explore(current: Trial, builders: Builders, search: Search): Promise<Trial> {
  const { aim } = search;
  if (aim.goal === 'size' && aim.maxGas === null) return searchSize(current, builders.size, search);
  if (aim.goal === 'gas' && current.breaches.length === 0)
    return searchGas(current, builders, search);

  const share = aim.goal === 'size' ? 0.65 : 0.45;
  const { variant } = await searchSize(current, shareOf(keeping(builders.size, 1), share), search);
  const small = await builders.gas.build(variant);
  if (aim.goal !== 'size') return searchGas(bestOf(current, [small], aim), builders, search);
  return small && gasExcess(small, aim) > 0
    ? withinGas(current, small, builders.gas, aim)
    : current;
}

/** The variants that did better than `current`, the best first. None is built twice. */
export async function searchAttributes(current: Trial, search: Search): Promise<Trial[]> {
  const { aim, budget, build } = search;
  const keyOf = ({ strategy, attributes }: Variant, withGas: boolean): string =>
    JSON.stringify([strategy, attributes, withGas]);
  const built = new Map<string, Promise<Trial | undefined>>(
    [true, false].map((withGas) => [keyOf(current.variant, withGas), Promise.resolve(current)]),
  );
  let left = budget;
  const builder = (withGas: boolean): Builder => ({
    left: () => left,
    build(variant) {
      const key = keyOf(variant, withGas);
      if (!built.has(key) && left > 0) {
        left -= 1;
        built.set(key, build(variant, withGas));
      }
      return built.get(key) ?? Promise.resolve(undefined);
    },
  });
  await explore(current, { size: builder(false), gas: builder(true) }, search);

  const needsGas = aim.goal !== 'size' || aim.maxGas !== null;
  return (await Promise.all(built.values()))
    .filter((trial) => trial !== undefined)
    .filter((trial) => (!needsGas || trial.gas !== null) && compareTrials(trial, current, aim) < 0)
    .sort((a, b) => compareTrials(a, b, aim));
}
