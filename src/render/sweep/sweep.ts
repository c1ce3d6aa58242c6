import { allLeftOutMessage } from '../../core/left-out.ts';
import { describeBreach, exemptFlags, isOfSize } from '../../core/limits.ts';
import { unique } from '../../core/lists.ts';
import { lastSegment, sharedModules } from '../../core/names.ts';
import { withoutFlags } from '../../core/options.ts';
import { type Goal, type Report, type Row, rowOf } from '../../core/report.ts';
import type { Strategy } from '../../core/strategy.ts';
import { fitsButFailsTests, closestToFitting, testEffects } from '../../core/sweep/findings.ts';
import { callGasWinner, costOf } from '../../core/sweep/ranking.ts';
import { counted, grouped, listed, shellLine } from '../../core/text.ts';
import { breakEvenAdvice, edgeAdvice, profileAdvice, untunedAdvice } from './advice.ts';
import { appliedBlocks } from './applied.ts';
import { callGasAdvice, countedCalls, entryPointTable, rankedGasName } from './calls.ts';
import {
  type Block,
  changeCell,
  type Document,
  gasTitle,
  items,
  leftOut,
  text,
} from '../layout/document.ts';
import { fitPlanBlocks } from '../explain/plan.ts';
import { fold, labelOf, sweepTable } from './sweep-table.ts';
import { tooLargeBlocks } from '../explain/too-large.ts';

const LABELS: Record<Goal, string> = {
  gas: 'Lowest runtime gas cost',
  size: 'Lowest contract size cost',
  lifetime: 'Lowest lifetime cost',
};
export const APPLY_FLAGS: Record<Goal, string> = {
  gas: '--gas',
  size: '--size',
  lifetime: '--apply',
};

/** The current setting's row, or if that failed, the first that did not. */
const measuredRow = (report: Report): Row | undefined =>
  [rowOf(report, report.current), ...report.results].find((row) => row && !row.failure);

export function subjectOf(report: Report): string {
  const { contracts = [], tests = [] } = measuredRow(report) ?? {};
  const estimated = report.runner === 'cairo-test' && tests.length > 0;
  const tuned =
    report.scope === 'project'
      ? 'all code'
      : listed(
          contracts.map(({ path }) => lastSegment(path)),
          4,
        );
  return `${tuned}; ${counted(tests.length, 'test')}${estimated ? " (cairo-test's estimates)" : ''}; ${report.profile} profile`;
}

export const applyCommand = (report: Report, goal: Goal): string =>
  shellLine(['scarb-tune', APPLY_FLAGS[goal], ...report.arguments]);

function winner(report: Report, goal: Goal): Block[] {
  const label = LABELS[goal];
  const [row, current] = [rowOf(report, report.best[goal]), rowOf(report, report.current)];
  if (!row || !current) {
    const why = {
      size: 'the project has no deployable contract',
      gas: 'no gas was measured',
      lifetime: report.runner === 'snforge' ? 'no gas was measured' : 'an estimate is not L2 gas',
    };
    return [text(`${label}: none, because ${why[goal]}`)];
  }
  const cost = (which: Row, of: Goal): number => Number(costOf(which, of, report));
  const change = (of: Goal): string =>
    current.failure ? grouped(cost(row, of)) : changeCell(cost(current, of), cost(row, of)).text;
  const figures =
    goal === 'lifetime'
      ? [
          `${grouped(cost(row, goal))} L2 gas at ${report.basis === 'entryPoints' ? countedCalls(report, report.calls ?? 0) : counted(report.calls ?? 0, 'call')}`,
          !current.failure && change(goal),
        ]
      : [
          row.gas !== null && `${rankedGasName(report)} ${change('gas')}`,
          row.bytecodeL2Gas !== null && `bytecode ${change('size')}`,
        ];
  const line = text(`${label}: ${row.strategy} (${figures.filter(Boolean).join(', ')})`);
  if (report.applied) return [line];
  const tied = current.status === 'ok' && cost(current, goal) === cost(row, goal);
  return [
    line,
    tied
      ? text('  The current setting is just as good.', 'dim')
      : { kind: 'command', text: applyCommand(report, goal) },
  ];
}

function verdict(report: Report): Block[] {
  const { shard, results, calls } = report;
  if (shard)
    return [
      text(
        `This is shard ${shard.index}/${shard.total}, so it has no winner. To find the winners, merge all shards with scarb-tune report.`,
      ),
    ];
  if (results.some(({ status }) => status === 'ok')) {
    return (['gas', 'size', ...(calls === null ? [] : (['lifetime'] as const))] as const).flatMap(
      (goal) => winner(report, goal),
    );
  }
  const untested = fitsButFailsTests(results).map(({ strategy }) => String(strategy));
  if (untested.length > 0) {
    return [
      text(`The contracts fit the limits at ${listed(untested)}, but the tests fail there.`, 'bad'),
      text('If a test has a gas or step limit, raise it and run again. Or choose by size alone:'),
      {
        kind: 'command',
        text: shellLine([
          'scarb-tune',
          '--size',
          '--size-only',
          ...withoutFlags(report.arguments, ['entry-points']),
        ]),
      },
    ];
  }
  const miss = closestToFitting(report);
  if (!miss?.breaches[0]) return [text('Every strategy failed, so there is no winner.', 'bad')];
  return [
    text(
      `No threshold fits the limits. The closest is ${miss.strategy}: ${describeBreach(miss.breaches[0])}.`,
      'bad',
    ),
  ];
}

function exemptAdvice(report: Report): Block[] {
  const breaches = closestToFitting(report)?.breaches ?? [];
  if (breaches.length === 0) return [];
  if (!breaches.some(isOfSize))
    return [
      text('If your network allows more gas for validation, set it with --max-validate-gas.'),
    ];
  return [
    text('A contract that is never deployed, such as a mock, can be exempted from the limits:'),
    {
      kind: 'command',
      text: shellLine(['scarb-tune', ...exemptFlags(breaches, report.exempt), ...report.arguments]),
    },
  ];
}

const problems = (report: Report, most: number): Block[] =>
  items(
    fold(report.results).flatMap((line) => {
      const [{ failure, breaches, status }] = line;
      if (failure)
        return `${labelOf(line)}: ${status} at the ${failure.stage} stage: ${failure.cause} (${failure.log})`;
      const others = breaches.length > 1 ? ` (and ${breaches.length - 1} more)` : '';
      return breaches[0] ? `${labelOf(line)}: ${describeBreach(breaches[0])}${others}` : [];
    }),
    most,
  );

/** The strategies that the report names as winners, but for the current setting. */
function otherWinners(report: Report): Strategy[] {
  const ofCalls = report.shard ? undefined : callGasWinner(report.results, report)?.strategy;
  return unique([...Object.values(report.best), ofCalls]).flatMap((strategy) =>
    strategy === null || strategy === undefined || strategy === report.current ? [] : strategy,
  );
}

function callEffects(report: Report, most: number): Block[] {
  const winners = otherWinners(report).flatMap((strategy) => {
    const shipped = rowOf(report, strategy)?.shipped;
    return shipped ? { title: `At ${strategy}`, shipped } : [];
  });
  return entryPointTable(report, winners, most);
}

function untunedEffects(report: Report): Block[] {
  const winners = report.applied
    ? [report.applied.after]
    : otherWinners(report).flatMap((strategy) => rowOf(report, strategy) ?? []);
  return untunedAdvice(
    report,
    winners.map(({ strategy, otherContracts }) => ({ title: `At ${strategy}`, otherContracts })),
  );
}

/** When no test counts, that is the first thing to know. */
export function allLeftOutBlocks({ results, leftOut }: Report): Block[] {
  const message = results.every(({ tests }) => tests.length === 0) && allLeftOutMessage(leftOut);
  return message ? [text(message, 'bad')] : [];
}

function testTable(report: Report, most: number): Block[] {
  const winners = otherWinners(report);
  const all = testEffects(report, winners);
  if (winners.length === 0 || all.length === 0) return [];
  const shown = all.slice(0, most);
  const prefix = sharedModules(shown.map(({ name }) => name));
  return [
    {
      kind: 'table',
      columns: [
        { title: 'Each test, worst first', kind: 'name' },
        { title: `${gasTitle(report.runner)} at ${report.current}`, kind: 'figure' },
        ...winners.map((strategy) => ({ title: `At ${strategy}`, kind: 'figure' as const })),
      ],
      rows: shown.map(({ name, before, after }) => [
        { text: name.slice(prefix.length) },
        { text: grouped(before) },
        ...after.map((gas) => changeCell(before, gas)),
      ]),
    },
    ...(prefix ? [text(`All in ${prefix.slice(0, -2)}.`, 'dim')] : []),
    ...leftOut(all.length - most),
  ];
}

/** `most` bounds the lines of the main table; the lists under it get a share of that. */
export const sweepDocument = (report: Report, most: number): Document => [
  allLeftOutBlocks(report),
  [{ kind: 'title', text: `${report.project || 'Sweep'}: ${subjectOf(report)}` }],
  sweepTable(report, most),
  problems(report, most / 10),
  verdict(report),
  report.applied ? [] : callGasAdvice(report),
  callEffects(report, most / 13),
  untunedEffects(report),
  exemptAdvice(report),
  report.overweight ? tooLargeBlocks(report.overweight, report) : [],
  breakEvenAdvice(report),
  edgeAdvice(report),
  profileAdvice(report),
  testTable(report, callEffects(report, 1).length > 0 ? most / 52 : most / 20),
  report.applied ? appliedBlocks(report.applied, report.runner, most / 5) : [],
  report.overweight
    ? fitPlanBlocks(
        report.overweight.contract,
        report.overweight,
        `with inlining-strategy ${report.overweight.strategy}`,
      )
    : [],
];
