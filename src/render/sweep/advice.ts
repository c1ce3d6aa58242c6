import { gasReportCommand } from '../../core/gas-report/command.ts';
import { declareGas } from '../../core/limits.ts';
import type { ContractSize } from '../../core/measurement.ts';
import { lastSegment, shortestPath } from '../../core/names.ts';
import { withoutFlags } from '../../core/options.ts';
import {
  allContracts,
  sweepArguments,
  OUTPUT_FILES,
  type Report,
  type Row,
  rowOf,
} from '../../core/report.ts';
import { rankedGas } from '../../core/sweep/basis.ts';
import { winningEdge } from '../../core/sweep/findings.ts';
import { smallerAlone } from '../../core/sweep/ranking.ts';
import { changedUntuned } from '../../core/sweep/untuned-changes.ts';
import { counted, grouped, listed, shellLine } from '../../core/text.ts';
import { type Block, changeCell, items, step, text } from '../layout/document.ts';
import { countedCalls } from './calls.ts';
import type { View } from './view.ts';

export function breakEvenAdvice(report: Report): Block[] {
  const { breakEven, calls, basis } = report;
  if (calls !== null || breakEven.length === 0) return [];
  const countOf = (count: number): string =>
    basis === 'entryPoints'
      ? countedCalls(report, count)
      : counted(count, 'run of the tests', 'runs of the tests');
  const ranges = breakEven.map(({ strategy, toCalls }, index) => {
    if (toCalls !== null)
      return `${strategy} up to ${index === 0 ? countOf(toCalls) : grouped(toCalls)}`;
    return index > 0 ? `then ${strategy}` : `${strategy}, for any number of calls`;
  });
  return [text(`Cheapest with the cost of declaring: ${ranges.join('; ')}.`)];
}

/** A strategy applies to every contract, so a class that was not tuned gets a new hash too. */
export function untunedAdvice(
  report: Report,
  winners: readonly { title: string; otherContracts: readonly ContractSize[] }[],
): Block[] {
  const today = rowOf(report, report.current)?.otherContracts ?? [];
  const lines = winners.flatMap(({ title, otherContracts }) => {
    const changed = changedUntuned(today, otherContracts);
    if (changed.length === 0) return [];
    const largestFirst = changed.toSorted((a, b) => declareGas([b]) - declareGas([a]));
    const paths = otherContracts.map(({ path }) => path);
    const names = largestFirst.map(({ path }) => shortestPath(path, paths));
    return `${title}: ${listed(names, 4)}, for ${grouped(declareGas(changed))} L2 gas`;
  });
  if (lines.length === 0) return [];
  return [
    text('Classes that were not tuned change too. To deploy them, you must declare them again:'),
    ...items(lines, lines.length),
  ];
}

export function edgeAdvice(report: Report): Block[] {
  const edge = report.shard || report.highThresholds ? undefined : winningEdge(report);
  if (edge === undefined) return [];
  const wider = ['--search', 'refine', '--max-threshold', String(edge * 2)];
  return [
    text(
      `The highest threshold that was tried, ${edge}, is a winner. A wider range may do better.`,
    ),
    {
      kind: 'command',
      text: shellLine([
        'scarb-tune',
        ...wider,
        ...withoutFlags(sweepArguments(report), ['thresholds', 'max-threshold', 'step', 'search']),
      ]),
    },
  ];
}

/** A strategy that saves less than this share of the gas leaves the user's job undone. */
const SMALL_GAIN = 0.03;

/** Inlining changes only Cairo code. If that gains little, the gas is in storage, calls and events. */
export function gasReportAdvice(report: Report): Block[] {
  const { current, best, entryPoints, basis, functions } = report;
  if (entryPoints.length === 0 || functions) return [];
  const [before, after] = [current, best.gas].map((strategy) => {
    const row = rowOf(report, strategy);
    return row && rankedGas(row, basis);
  });
  if (!before || !after || before - after >= SMALL_GAIN * before) return [];
  return step(
    `Inlining saves less than ${100 * SMALL_GAIN}% here. To see which lines the gas goes to:`,
    gasReportCommand(sweepArguments(report)),
  );
}

/** `sozo migrate` declares a game's classes from one profile, so a second one would be of no use. */
const hasDojoWorld = (rows: readonly Row[]): boolean =>
  rows.flatMap(allContracts).some(({ path }) => path.startsWith('dojo::world::'));

/** One setting serves all contracts of a build, so a contract that wants another needs its own. */
export function profileAdvice(
  { results, best, profile, features }: Report,
  { isBrief }: View,
): Block[] {
  const smaller = smallerAlone(results, best.size);
  const [first] = smaller;
  if (!first || hasDojoWorld(results)) return [];
  if (isBrief) {
    const name = shortestPath(
      first.contract,
      results.flatMap(allContracts).map(({ path }) => path),
    );
    const saving = changeCell(first.before, first.felts).text.replace('-', '');
    return [
      text(
        `${name} alone is ${saving} smaller at ${first.strategy}. ${OUTPUT_FILES.markdown} shows how to build it so.`,
      ),
    ];
  }
  const own = lastSegment(first.contract)
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-');
  const builtIn = profile === 'dev' || profile === 'release';
  const featureFlags = features.flatMap((name) =>
    name.startsWith('--') ? name : ['--features', name],
  );
  const lines = smaller.map(
    ({ contract, strategy, felts, before }) =>
      `${contract} at ${strategy}: ${grouped(felts)} felts, ${changeCell(before, felts).text} against ${best.size ?? ''}`,
  );
  return [
    text('These contracts are smaller at a different strategy:'),
    ...items(lines, 5),
    text(
      `To build one that way, give it a profile in the root Scarb.toml${builtIn ? '' : `, with the settings of ${profile}`}, and declare it from that profile's folder:`,
    ),
    {
      kind: 'toml',
      lines: [
        `[profile.${own}]`,
        `inherits = "${profile === 'dev' ? 'dev' : 'release'}"`,
        `cairo.inlining-strategy = ${JSON.stringify(first.strategy)}`,
      ],
    },
    { kind: 'command', text: shellLine(['scarb', '--profile', own, 'build', ...featureFlags]) },
  ];
}
