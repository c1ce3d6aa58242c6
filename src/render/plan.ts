import type { Plan } from '../core/options.ts';
import { listed } from '../core/text.ts';
import { type Document, items } from './document.ts';

export function planDocument(plan: Plan): Document {
  const or = (names: readonly string[], otherwise: string): string =>
    listed(names, 20) || otherwise;
  const more =
    plan.budget === null ? '' : `, and others between them, up to ${plan.budget} thresholds`;
  const lines = [
    `Manifest: ${plan.manifest}`,
    `Profile: ${plan.profile}, now at ${plan.current}`,
    `Features: ${or(plan.features, 'the default ones')}`,
    `Packages: ${or(plan.packages, 'none')}`,
    `Contracts: ${or(plan.contracts, 'all that are deployable')}`,
    `Tests: ${or(plan.tests, 'all')}`,
    `Strategies (${plan.search}): ${listed(plan.strategies.map(String), 40)}${more}${plan.highThresholds ? ', and a few from 500 up' : ''}`,
    `Jobs: ${plan.jobs}`,
    `Applies: ${plan.apply ? `the lowest ${plan.apply} cost` : 'nothing'}`,
    `Output: ${plan.out}`,
  ];
  return [
    [
      { kind: 'title', text: 'Dry run: nothing was built or written' },
      ...items(lines, lines.length),
    ],
  ];
}
