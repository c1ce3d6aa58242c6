import { allContracts, type Applied, type Report } from '../../core/report.ts';
import { type Document, gasName, text } from '../layout/document.ts';
import { beforeAndAfter, changedClasses, type Compared } from './before-after.ts';
import { entryPointTable } from './calls.ts';

function settingOf({ before, after }: Applied): string {
  return before.strategy === after.strategy
    ? `inlining-strategy stays ${after.strategy}`
    : `inlining-strategy was ${before.strategy}, and is now ${after.strategy}`;
}

/** What a write has changed: the calls, then the classes, and last the tests. `most` bounds each list. */
export function appliedDocument(report: Report, most: number): Document {
  if (!report.applied) return [];
  const { before, after } = report.applied;
  const calls = after.shipped
    ? entryPointTable(report, [{ title: 'After', shipped: after.shipped }], most)
    : [];
  const figures: Compared[] = [
    ['total', 'bytecode L2 gas', before.bytecodeL2Gas, after.bytecodeL2Gas],
    ...changedClasses(allContracts(before), allContracts(after)),
    ['all tests', gasName(report.runner), before.gas, after.gas],
  ];
  // Where calls were measured, a single test's gas adds nothing but its set-up.
  const tests =
    calls.length > 0 ? { before: [], after: [] } : { before: before.tests, after: after.tests };
  return [
    [
      { kind: 'title', text: `Applied: ${settingOf(report.applied)}` },
      text(
        `These figures come from an ordinary build${after.gas === null ? '' : ' and test run'}.`,
        'dim',
      ),
      ...calls,
    ],
    beforeAndAfter(figures, tests, report.runner, most),
  ];
}
