import { FIGURE_NAMES } from '../../core/limits.ts';
import { FIGURES } from '../../core/measurement.ts';
import type { Applied, Runner } from '../../core/report.ts';
import { beforeAndAfter, changedOthers, type Compared } from './before-after.ts';
import { type Block, gasName, text } from '../layout/document.ts';

export function appliedBlocks({ before, after }: Applied, runner: Runner, most: number): Block[] {
  const figures: Compared[] = [
    ['total', gasName(runner), before.gas, after.gas],
    ['total', 'call gas', before.callGas, after.callGas],
    ['total', 'bytecode L2 gas', before.bytecodeL2Gas, after.bytecodeL2Gas],
    ...after.contracts.flatMap((size) =>
      FIGURES.map((figure): Compared => [
        size.path,
        FIGURE_NAMES[figure],
        before.contracts.find(({ path }) => path === size.path)?.[figure],
        size[figure],
      ]),
    ),
    ...changedOthers(before.otherContracts, after.otherContracts),
  ];
  const setting =
    before.strategy === after.strategy
      ? `inlining-strategy stays ${after.strategy}`
      : `inlining-strategy was ${before.strategy}, and is now ${after.strategy}`;
  return [
    { kind: 'title', text: `Applied: ${setting}` },
    text(
      after.gas === null
        ? 'These figures come from an ordinary build.'
        : 'These figures come from an ordinary build and test run, where the change also reaches test code.',
      'dim',
    ),
    ...beforeAndAfter(figures, { before: before.tests, after: after.tests }, runner, most),
  ];
}
