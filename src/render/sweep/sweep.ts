import { RAISE_BUDGET } from '../../core/budgets.ts';
import { describeDearerCall } from '../../core/calls/dearer-call.ts';
import { allLeftOutMessage } from '../../core/left-out.ts';
import { capFlagOf, describeBreach, exemptFlags } from '../../core/limits.ts';
import { unique } from '../../core/lists.ts';
import { lastSegment, sharedModules } from '../../core/names.ts';
import { withoutFlags } from '../../core/options.ts';
import {
  sweepArguments,
  type Goal,
  referenceOf,
  type Report,
  type Row,
  rowOf,
} from '../../core/report.ts';
import type { Strategy } from '../../core/strategy.ts';
import {
  closestToFitting,
  fitsButFailsTests,
  testEffects,
  unfinishedRowsError,
} from '../../core/sweep/findings.ts';
import { costOf, passedOver, sameCosts } from '../../core/sweep/ranking.ts';
import { counted, grouped, listed, shellLine } from '../../core/text.ts';
import { fitPlanBlocks } from '../explain/plan.ts';
import { tooLargeBlocks } from '../explain/too-large.ts';
import {
  type Block,
  changeCell,
  type Document,
  gasTitle,
  items,
  leftOut,
  text,
} from '../layout/document.ts';
import { breakEvenAdvice, edgeAdvice, profileAdvice, untunedAdvice } from './advice.ts';
import { countedCalls, entryPointTable, rankedGasName } from './calls.ts';
import { fold, labelOf, sweepTable } from './sweep-table.ts';
import { listLength, type View } from './view.ts';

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

export function subjectOf(report: Report): string {
  const { contracts = [], tests = [] } = referenceOf(report) ?? {};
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
  shellLine(['scarb-tune', APPLY_FLAGS[goal], ...sweepArguments(report)]);

/** Why the strategy with the least call gas is not the gas winner. */
function whyPassedOver(report: Report): Block[] {
  const row = passedOver(report);
  if (!row?.dearerCall) return [];
  return [
    text(`  ${row.strategy} has less call gas, but ${describeDearerCall(row.dearerCall)}.`, 'dim'),
  ];
}

function winner(report: Report, goal: Goal, { isApplying }: View): Block[] {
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
  const passed = goal === 'gas' ? whyPassedOver(report) : [];
  if (isApplying) return [line, ...passed];
  const tied = current.status === 'ok' && cost(current, goal) === cost(row, goal);
  return [
    line,
    ...passed,
    tied
      ? text('  The current setting is just as good.', 'dim')
      : { kind: 'command', text: applyCommand(report, goal) },
  ];
}

function verdict(report: Report, view: View): Block[] {
  const { shard, results, calls } = report;
  if (unfinishedRowsError(results))
    return [text('There is no winner, because not every strategy could be measured.', 'bad')];
  if (shard)
    return [
      text(
        `This is shard ${shard.index}/${shard.total}, so it has no winner. To find the winners, merge all shards with scarb-tune report.`,
      ),
    ];
  if (results.some(({ status }) => status === 'ok')) {
    return (['gas', 'size', ...(calls === null ? [] : (['lifetime'] as const))] as const).flatMap(
      (goal) => winner(report, goal, view),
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
          ...withoutFlags(sweepArguments(report), ['entry-points']),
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
  if (breaches.every(({ budget }) => budget)) return [text(RAISE_BUDGET)];
  const flags = breaches.map(capFlagOf);
  if (!flags.includes(undefined))
    return [text(`If your network allows more gas, set that with ${unique(flags).join(' and ')}.`)];
  return [
    text('A contract that is never deployed, such as a mock, can be exempted from the limits:'),
    {
      kind: 'command',
      text: shellLine([
        'scarb-tune',
        ...exemptFlags(breaches, report.exempt),
        ...sweepArguments(report),
      ]),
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

/** The winners that would change something. */
function otherWinners(report: Report): Strategy[] {
  const current = rowOf(report, report.current);
  return unique(Object.values(report.best)).flatMap((strategy) => {
    const row = rowOf(report, strategy);
    return row && !(current && sameCosts(row, current)) ? row.strategy : [];
  });
}

function callEffects(report: Report, most: number): Block[] {
  const winners = otherWinners(report).flatMap((strategy) => {
    const shipped = rowOf(report, strategy)?.shipped;
    return shipped ? { title: `At ${strategy}`, shipped } : [];
  });
  return entryPointTable(report, winners, most);
}

function untunedEffects(report: Report): Block[] {
  const winners = otherWinners(report).flatMap((strategy) => rowOf(report, strategy) ?? []);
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

export function sweepDocument(report: Report, view: View): Document {
  const most = listLength(view);
  const calls = callEffects(report, most);
  const { overweight } = report;
  return [
    allLeftOutBlocks(report),
    [{ kind: 'title', text: `${report.project || 'Sweep'}: ${subjectOf(report)}` }],
    sweepTable(report, view.most),
    problems(report, most),
    verdict(report, view),
    calls,
    untunedEffects(report),
    exemptAdvice(report),
    overweight ? tooLargeBlocks(overweight, report) : [],
    [...breakEvenAdvice(report), ...profileAdvice(report, view)],
    edgeAdvice(report),
    view.isBrief && calls.length > 0 && report.basis === 'entryPoints'
      ? []
      : testTable(report, most),
    overweight
      ? fitPlanBlocks(
          overweight.contract,
          overweight,
          `with inlining-strategy ${overweight.strategy}`,
        )
      : [],
  ];
}
