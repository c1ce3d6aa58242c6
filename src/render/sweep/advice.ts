import { declareGas } from '../../core/limits.ts';
import type { ContractSize } from '../../core/measurement.ts';
import { lastSegment, shortestPath } from '../../core/names.ts';
import { withoutFlags } from '../../core/options.ts';
import { allContracts, type Report, type Row, rowOf } from '../../core/report.ts';
import { winningEdge } from '../../core/sweep/findings.ts';
import { smallerAlone } from '../../core/sweep/ranking.ts';
import { changedUntuned } from '../../core/sweep/untuned-changes.ts';
import { counted, grouped, listed, shellLine } from '../../core/text.ts';
import { countedCalls } from './calls.ts';
import { type Block, changeCell, items, text } from '../layout/document.ts';

function breakEvenOfCalls(report: Report): Block[] {
  const lines = report.breakEven.map(({ strategy, toCalls }, index) => {
    if (toCalls === null)
      return `${strategy} is cheapest ${index > 0 ? 'after that' : 'for any number of calls'}`;
    const subject =
      index === 0 ? `The smaller class, at ${strategy}, is cheaper` : `${strategy} is cheapest`;
    return `${subject} up to ${countedCalls(report, toCalls)}`;
  });
  return [text('With the cost of declaring the tuned contracts:'), text(`  ${lines.join('; ')}.`)];
}

export function breakEvenAdvice(report: Report): Block[] {
  const { breakEven, calls, basis } = report;
  if (calls !== null || breakEven.length === 0) return [];
  if (basis === 'entryPoints') return breakEvenOfCalls(report);
  const ranges = breakEven.map(({ strategy, toCalls }) => {
    if (toCalls !== null) return `up to ${counted(toCalls, 'call')}: ${strategy}`;
    return `${breakEven.length > 1 ? 'more calls' : 'at any number of calls'}: ${strategy}`;
  });
  return [
    text('The cheapest strategy by number of calls (one call is one run of the tests):'),
    text(`  ${ranges.join('; ')}`),
  ];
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
        ...withoutFlags(report.arguments, ['thresholds', 'max-threshold', 'step', 'search']),
      ]),
    },
  ];
}

/** `sozo migrate` declares a game's classes from one profile, so a second one would be of no use. */
const hasDojoWorld = (rows: readonly Row[]): boolean =>
  rows.flatMap(allContracts).some(({ path }) => path.startsWith('dojo::world::'));

/** One setting serves all contracts of a build, so a contract that wants another needs its own. */
export function profileAdvice({ results, best, profile, features }: Report): Block[] {
  const smaller = smallerAlone(results, best.size);
  const [first] = smaller;
  if (!first || hasDojoWorld(results)) return [];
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
