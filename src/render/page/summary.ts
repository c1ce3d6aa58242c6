import type { SplitMove } from '../../core/explain/split.ts';
import { describeLimit, type LimitUse } from '../../core/limits.ts';
import { grouped } from '../../core/text.ts';
import { placeCell } from '../function-cells.ts';
import { cautionsOf, describeRemaining, largeShares, whyNoSplit } from '../split-words.ts';
import type { PageClass, Select } from './data.ts';
import { breakable, button, element } from './dom.ts';

function limitBar(nearest: LimitUse): HTMLElement {
  const { value, limit } = nearest;
  const width = (amount: number): string => `width: ${(100 * amount) / Math.max(value, limit)}%`;
  return element(
    'div',
    {},
    element('p', { class: value > limit ? 'limit over' : 'limit' }, describeLimit(nearest)),
    element(
      'div',
      { class: 'bar', 'aria-hidden': 'true' },
      element('div', { class: 'fits', style: width(Math.min(value, limit)) }),
      element('div', { class: 'free', style: width(Math.max(0, limit - value)) }),
      element('div', { class: 'excess', style: width(Math.max(0, value - limit)) }),
    ),
  );
}

function moveItem(move: SplitMove, select: Select): HTMLElement {
  const name = breakable(move.name);
  return element(
    'li',
    {},
    move.kind === 'function'
      ? button({ class: 'link' }, () => select(move.name), ...name)
      : element('code', {}, ...name),
    ` saves ${grouped(move.savedFelts)} CASM felts, and its new class holds ${grouped(move.libraryFelts)}.`,
    element('div', { class: 'faint' }, placeCell(move).text),
    ...cautionsOf(move).map((caution) => element('div', {}, caution)),
  );
}

function plan({ split, largestPart }: PageClass, select: Select): HTMLElement[] {
  if (split === undefined) return [];
  const content = split
    ? [
        element('ol', {}, ...split.moves.map((move) => moveItem(move, select))),
        ...describeRemaining(split).map((line) => element('p', {}, line)),
      ]
    : [element('p', {}, whyNoSplit(largestPart))];
  return [
    element(
      'section',
      { class: 'plan' },
      element('h2', {}, 'What to move into another class'),
      ...content,
    ),
  ];
}

/** The distance from the nearest limit, and the plan if the class is over it. */
export const summaryOf = (shown: PageClass, select: Select): HTMLElement[] => [
  ...(shown.nearestLimit ? [limitBar(shown.nearestLimit)] : []),
  ...plan(shown, select),
  ...largeShares(shown).map((line) => element('p', {}, line)),
];
