import { posix } from 'node:path';
import type { FunctionChange } from '../core/explain/differences.ts';
import type { Change, Entry, Gate } from '../core/gate/gate.ts';
import { describeBreach, FIGURE_NAMES } from '../core/limits.ts';
import { describeLeftOut } from '../core/measurement.ts';
import { counted, grouped, signed, signedPercent } from '../core/text.ts';
import { type Block, type Document, gasName, items, leftOut, text, toneOf } from './document.ts';
import type { Remark } from './github.ts';

const figureOf = ({ figure }: Change, runner: Gate['runner']): string =>
  figure === 'gas' ? gasName(runner) : FIGURE_NAMES[figure];
const entryOf = ({ kind, name }: Entry): string => `${kind} ${name}`;

function describeGap({ goal, current, best, percent, allowed }: NonNullable<Gate['gap']>): string {
  const cost = goal === 'gas' ? 'gas' : 'lifetime cost';
  if (percent <= 0)
    return `No strategy that fits has a lower ${cost} than the committed one, ${current}.`;
  return `The committed strategy, ${current}, has ${signedPercent(percent)} ${cost} against ${best}, the best that fits; --max-gap allows ${allowed}%.`;
}

const NOTHING_COMPARED = 'No entry of the baseline was measured, so nothing was compared.';

/** Each reason for which the gate fails, in a sentence. */
export const failuresOf = ({
  compared,
  changes,
  added,
  removed,
  breaches,
  gap,
  strict,
  runner,
}: Gate): string[] => [
  ...(compared === 0 ? [NOTHING_COMPARED] : []),
  ...breaches.map(describeBreach),
  ...(gap?.fails ? [describeGap(gap)] : []),
  ...removed.map((entry) => `${entryOf(entry)} is in the baseline, but was not measured`),
  ...changes
    .filter(({ fails }) => fails)
    .map(
      (change) =>
        `${change.name}: ${figureOf(change, runner)} went from ${grouped(change.before)} to ${grouped(change.after)} (${signedPercent(change.percent)})`,
    ),
  ...(strict ? added.map((entry) => `${entryOf(entry)} is not in the baseline`) : []),
];

function changeTable({ changes, runner }: Gate, most: number): Block[] {
  if (changes.length === 0) return [];
  // Larger improvements must not crowd out what failed.
  const kept = new Set(
    [...changes.filter(({ fails }) => fails), ...changes.filter(({ fails }) => !fails)].slice(
      0,
      most,
    ),
  );
  const figures = ['Before', 'After', 'Change', 'Percent'].map((title) => ({
    title,
    kind: 'figure' as const,
  }));
  return [
    {
      kind: 'table',
      columns: [
        { title: 'Entry', kind: 'name' },
        { title: 'Figure', kind: 'words' },
        ...figures,
        { title: 'Gate', kind: 'words' },
      ],
      rows: changes
        .filter((change) => kept.has(change))
        .map((change) => [
          { text: change.name },
          { text: figureOf(change, runner) },
          { text: grouped(change.before) },
          { text: grouped(change.after) },
          { text: signed(change.change), tone: toneOf(change.change) },
          { text: signedPercent(change.percent), tone: toneOf(change.change) },
          change.fails ? { text: 'fails', tone: 'bad' } : { text: 'ok' },
        ]),
    },
    ...leftOut(changes.length - most),
  ];
}

const MOST_FUNCTIONS = 10;

const describeGrowth = ({ name, before, after }: FunctionChange): string =>
  `${name} grew from ${grouped(before)} to ${counted(after, 'CASM felt')} (${signed(after - before)})`;

/** A remark on the line of each function of the workspace that grew. `root` leads to the workspace. */
export const growthOf = ({ grown }: Gate, root: string): Remark[] =>
  grown.flatMap(({ contract, functions }) =>
    functions.flatMap((change) =>
      change.owner === 'workspace' && change.file && change.line
        ? {
            file: posix.join(root, change.file),
            line: change.line,
            text: `In ${contract}, ${describeGrowth(change)}`,
          }
        : [],
    ),
  );

const section = (heading: string, lines: readonly string[], most: number): Block[] =>
  lines.length > 0 ? [text(heading), ...items(lines, most)] : [];

export function gateDocument(gate: Gate, most: number): Document {
  const { differences, added, removed, breaches, gap, accept, passed, compared, changes, strict } =
    gate;
  const changed = new Set(changes.map(entryOf)).size;
  const tally = `${counted(compared, 'entry', 'entries')} compared, ${changed} changed, ${added.length} added, ${removed.length} removed`;
  return [
    section(
      'The baseline was measured under other conditions, the likely cause of any differences:',
      differences.map(({ setting, before, after }) => `${setting} was ${before}, and is ${after}`),
      most,
    ),
    changeTable(gate, most),
    ...gate.grown.map(({ contract, functions }) =>
      section(
        `Functions that grew in ${contract}:`,
        functions.map(
          (change) =>
            `${describeGrowth(change)}${change.file ? `, at ${change.file}:${change.line ?? 1}` : ''}`,
        ),
        Math.min(most, MOST_FUNCTIONS),
      ),
    ),
    section('Over a limit, which no baseline can accept:', breaches.map(describeBreach), most),
    gate.exempt
      ? [
          text('A contract that is never deployed can be freed from the limits:'),
          { kind: 'command', text: gate.exempt },
        ]
      : [],
    section('Left out:', gate.leftOut.map(describeLeftOut), most),
    section('Removed, or not measured, which fails:', removed.map(entryOf), most),
    section(strict ? 'Added, which fails under --strict:' : 'Added:', added.map(entryOf), most),
    gap
      ? [
          text(describeGap(gap), gap.fails ? 'bad' : undefined),
          ...(gap.fails ? [{ kind: 'command' as const, text: gap.apply }] : []),
        ]
      : [],
    [
      {
        kind: 'title',
        text: `The gate ${passed ? 'passed' : 'failed'}: ${tally}`,
        tone: passed ? 'good' : 'bad',
      },
      ...(compared === 0 ? [text(NOTHING_COMPARED)] : []),
      ...(compared > 0 && gate.runner === null
        ? [text('Sizes alone were compared, and no gas.')]
        : []),
      ...(gate.runner === 'cairo-test'
        ? [text("Gas is cairo-test's estimate, and not L2 gas.")]
        : []),
      ...(accept
        ? [
            text('To accept these figures, run this and commit the baseline:'),
            { kind: 'command' as const, text: accept },
          ]
        : []),
    ],
  ];
}
