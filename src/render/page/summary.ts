import { describeLimit, type LimitUse } from '../../core/limits.ts';
import type { Navigate } from './address.ts';
import { blockElements } from './blocks.ts';
import type { PageClass } from './data.ts';
import { element } from './dom.ts';

function limitBar(nearest: LimitUse): HTMLElement {
  const { value, limit } = nearest;
  const width = (amount: number): string => `width: ${(100 * amount) / Math.max(value, limit)}%`;
  return element(
    'div',
    {},
    element('p', { class: value > limit ? 'limit bad' : 'limit' }, describeLimit(nearest)),
    element(
      'div',
      { class: 'bar', 'aria-hidden': 'true' },
      element('div', { class: 'fits', style: width(Math.min(value, limit)) }),
      element('div', { class: 'free', style: width(Math.max(0, limit - value)) }),
      element('div', { class: 'excess', style: width(Math.max(0, value - limit)) }),
    ),
  );
}

/** The distance from the nearest limit, and the plan if the class is over it. */
export function summaryOf(shown: PageClass, navigate: Navigate): HTMLElement[] {
  const plan = blockElements(shown.planBlocks, shown, navigate);
  return [
    ...(shown.nearestLimit ? [limitBar(shown.nearestLimit)] : []),
    ...(plan.length > 0 ? [element('section', { class: 'plan' }, ...plan)] : []),
    ...blockElements(shown.shareBlocks, shown, navigate),
  ];
}
