import type { DryRun } from '../../core/options.ts';
import { listed } from '../../core/text.ts';
import { type Document, items } from '../layout/document.ts';

function work({ mode, search, strategies, highThresholds, budget }: DryRun): string[] {
  const some =
    listed(strategies.map(String), 40) + (highThresholds ? ', and a few from 500 up' : '');
  switch (mode) {
    case 'explain':
      return [`Explains: ${some}, with one build for each`];
    case 'split':
      return [`Splits each contract that is too large, in up to ${budget ?? 0} builds for each`];
    case 'functions':
      return [
        `Strategies: ${some}`,
        `Then searches over #[inline] attributes, in up to ${budget ?? 0} builds in all`,
      ];
    case 'sweep':
      return [
        `Strategies (${search}): ${some}${budget === null ? '' : `, and others between them, up to ${budget} thresholds`}`,
      ];
  }
}

export function planDocument(plan: DryRun): Document {
  const or = (names: readonly string[], otherwise: string): string =>
    listed(names, 20) || otherwise;
  const lines = [
    `Manifest: ${plan.manifest}`,
    `Profile: ${plan.profile}, now at ${plan.current}`,
    `Features: ${or(plan.features, 'the default ones')}`,
    `Packages: ${or(plan.packages, 'none')}`,
    `Contracts: ${or(plan.contracts, 'all that are deployable')}`,
    `Tests: ${plan.mode === 'explain' || plan.mode === 'split' ? 'none' : or(plan.tests, 'all')}`,
    ...work(plan),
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
