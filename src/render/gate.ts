import type { Entry, Unmeasured } from '../core/gate/compare.ts';
import { type Gate, lacksTools } from '../core/gate/gate.ts';
import { shortCommit } from '../core/gate/revision.ts';
import { describeBreach } from '../core/limits.ts';
import { uniqueBy } from '../core/lists.ts';
import { describeLeftOut } from '../core/measurement.ts';
import { counted, grouped, listed, signed, signedPercent } from '../core/text.ts';
import { type Block, type Document, items, leftOut, text, toneOf } from './document.ts';
import {
  describeGap,
  describeGrowth,
  describeUnmeasured,
  entryOf,
  figureOf,
  isFailing,
  NOTHING_COMPARED,
} from './gate-reasons.ts';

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

const section = (heading: string, lines: readonly string[], most: number): Block[] =>
  lines.length > 0 ? [text(heading), ...items(lines, most)] : [];

const MOST_ALIKE = 5;

const command = (line: string): Block => ({ kind: 'command', text: line });

/** Which commit was compared with, and all that makes the comparison less than it should be. */
function aboutBase(gate: Gate, most: number): Block[] {
  const { base } = gate;
  if (!base) return [];
  const { flag, ref, subject, missingCommits, since, missingTools, notes } = base;
  const which =
    flag === 'since'
      ? `, the merge base of ${ref} and HEAD`
      : base.commit.startsWith(ref)
        ? ''
        : `, which is ${ref}`;
  const behind =
    missingCommits === null
      ? `This clone is shallow, so git cannot tell whether HEAD is behind ${ref}.`
      : `HEAD is ${counted(missingCommits, 'commit')} behind ${ref}, so the changes made there show here in reverse.`;
  return [
    text(`Compared with commit ${shortCommit(base)} ("${subject}")${which}.`),
    ...notes.map((note) => text(note)),
    ...section(
      `Not every pinned tool could be used${lacksTools(gate) ? ', which fails under --strict' : ''}:`,
      missingTools,
      most,
    ),
    ...(since ? [text(`${behind} To judge this branch alone:`), command(since)] : []),
  ];
}

/** Tests that share their cause with many others get one line. */
function unmeasuredLines(gate: Gate): string[] {
  const keyOf = (test: Unmeasured): string => [test.side, test.cause, isFailing(gate, test)].join();
  return uniqueBy(gate.unmeasured, keyOf).flatMap((first) => {
    const tests = gate.unmeasured.filter((test) => keyOf(test) === keyOf(first));
    const mark = isFailing(gate, first) ? ' (fails the gate)' : '';
    if (tests.length <= MOST_ALIKE) return tests.map((test) => describeUnmeasured(test) + mark);
    return `${describeUnmeasured(first)}${mark}. The same goes for ${listed(
      tests.slice(1).map(({ name }) => name),
      MOST_ALIKE,
    )}.`;
  });
}

function entryLists(gate: Gate, most: number): Document {
  const marked = (entries: readonly Entry[]): string[] =>
    entries.map((entry) => entryOf(entry) + (isFailing(gate, entry) ? ' (fails the gate)' : ''));
  const leftOut = gate.leftOut.filter(
    ({ name }) => !gate.unmeasured.some((test) => test.name === name),
  );
  return [
    section('Left out:', leftOut.map(describeLeftOut), most),
    section('Not compared:', unmeasuredLines(gate), most),
    section('Removed:', marked(gate.removed), most),
    section('Added:', marked(gate.added), most),
  ];
}

function verdict(gate: Gate): Block[] {
  const { passed, compared, changes, added, removed, unmeasured, runner } = gate;
  const tally = [
    `${counted(compared, 'entry', 'entries')} compared`,
    `${new Set(changes.map(entryOf)).size} changed`,
    `${added.length} added`,
    `${removed.length} removed`,
    ...(unmeasured.length > 0 ? [`${unmeasured.length} not compared`] : []),
  ];
  const remarks = [
    compared === 0 && NOTHING_COMPARED,
    compared > 0 && runner === null && 'Only sizes were compared, not gas.',
    runner === 'cairo-test' && "Gas is cairo-test's estimate, not L2 gas.",
    !gate.l1Gas &&
      changes.some(({ figure, change }) => figure.startsWith('l1') && change > 0) &&
      'L1 gas or L1 data gas has grown. That fails the gate only under --l1-gas.',
    gate.accepted.length > 0 && `Accepted with --accept: ${listed(gate.accepted)}.`,
  ];
  return [
    {
      kind: 'title',
      text: `The gate ${passed ? 'passed' : 'failed'}: ${tally.join(', ')}`,
      tone: passed ? 'good' : 'bad',
    },
    ...remarks.filter((remark) => remark !== false).map((remark) => text(remark)),
  ];
}

/** How to accept each kind of failure. */
function nextSteps({ exempt, gap, accept, base }: Gate): Block[] {
  const step = (words: string, line: string | null): Block[] =>
    line ? [text(words), command(line)] : [];
  return [
    ...step('If a contract is never deployed, exempt it from the limits:', exempt),
    ...step('To switch to the better strategy:', gap?.fails ? gap.apply : null),
    ...step(
      base
        ? 'To accept these changes, pass --accept, or give the GitHub action the same value as its accept input:'
        : 'To accept these figures, run this and commit the baseline:',
      accept,
    ),
  ];
}

export function gateDocument(gate: Gate, most: number): Document {
  const { differences, breaches, gap, base } = gate;
  return [
    section(
      `The ${base ? 'base' : 'baseline'} was measured with different settings, which are the likely cause of any differences:`,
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
    section('Over a limit, which always fails:', breaches.map(describeBreach), most),
    section('Warnings:', gate.warnings, most),
    ...entryLists(gate, most),
    gap ? [text(describeGap(gap), gap.fails ? 'bad' : undefined)] : [],
    aboutBase(gate, most),
    [...verdict(gate), ...nextSteps(gate)],
  ];
}
