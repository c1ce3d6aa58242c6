import { isL1, keyOf } from '../../core/gate/compare.ts';
import { acceptsByUpdate, isAcceptable, lacksTools } from '../../core/gate/gate.ts';
import { shortCommit } from '../../core/gate/revision.ts';
import type { Entry, Gate, Unmeasured } from '../../core/gate/verdict.ts';
import { among, groupBy } from '../../core/lists.ts';
import { describeLeftOut } from '../../core/measurement.ts';
import { counted, grouped, listed } from '../../core/text.ts';
import { type Block, type Document, items, text } from '../layout/document.ts';
import {
  baseNameOf,
  describeGap,
  describeGateBreach,
  describeGrowth,
  describeUnmeasured,
  entryOf,
  failingIn,
  NOTHING_COMPARED,
} from './gate-reasons.ts';
import { entryPointTable, entryTable } from './gate-tables.ts';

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

const markOf = (fails: boolean): string => (fails ? ' (fails the gate)' : '');

/** Tests that share their cause with many others get one line. Failures come first. */
function unmeasuredLines(gate: Gate): string[] {
  const isFailing = failingIn(gate);
  const groupOf = (test: Unmeasured): string => [test.side, test.cause, isFailing(test)].join();
  const sorted = gate.unmeasured.toSorted((a, b) => Number(isFailing(b)) - Number(isFailing(a)));
  return [...groupBy(sorted, groupOf).values()].flatMap((tests) => {
    const lineOf = (test: Unmeasured): string => describeUnmeasured(test) + markOf(isFailing(test));
    const [first, ...rest] = tests;
    if (!first || tests.length <= MOST_ALIKE) return tests.map(lineOf);
    return `${lineOf(first)}. The same goes for ${listed(
      rest.map(({ name }) => name),
      MOST_ALIKE,
    )}.`;
  });
}

function entryLists(gate: Gate, most: number): Document {
  const isFailing = failingIn(gate);
  const marked = (entries: readonly Entry[]): string[] =>
    entries.map((entry) => entryOf(entry) + markOf(isFailing(entry)));
  const isUnmeasured = among(gate.unmeasured.map(({ name }) => name));
  const leftOut = gate.leftOut.filter(({ name }) => !isUnmeasured(name));
  return [
    section('Left out:', leftOut.map(describeLeftOut), most),
    section('Not compared:', unmeasuredLines(gate), most),
    section('Removed:', marked(gate.removed), most),
    section('Added:', marked(gate.added), most),
  ];
}

function entryPointRemark({ entryPoints, changes }: Gate): string | false {
  if (!entryPoints?.compared) return false;
  const changed = changes.filter(({ kind }) => kind === 'entryPoint');
  const isNamed = among(entryPoints.named);
  const tally = `Entry points: ${grouped(entryPoints.compared)} compared, ${grouped(changed.length)} changed.`;
  const unnamedGrew = changed.some(({ name, change }) => change > 0 && !isNamed(name));
  return unnamedGrew ? `${tally} They fail the gate only if --entry-points names them.` : tally;
}

function verdict(gate: Gate): Block[] {
  const { passed, compared, changes, added, removed, unmeasured, runner } = gate;
  const tally = [
    `${counted(compared, 'entry', 'entries')} compared`,
    `${new Set(changes.filter(({ kind }) => kind !== 'entryPoint').map(keyOf)).size} changed`,
    `${added.length} added`,
    `${removed.length} removed`,
    ...(unmeasured.length > 0 ? [`${unmeasured.length} not compared`] : []),
  ];
  const remarks = [
    entryPointRemark(gate),
    compared === 0 && NOTHING_COMPARED,
    compared > 0 && runner === null && 'Only sizes were compared, not gas.',
    runner === 'cairo-test' && "Gas is cairo-test's estimate, not L2 gas.",
    !gate.l1Gas &&
      changes.some((change) => isL1(change) && change.change > 0) &&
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
function nextSteps(gate: Gate): Block[] {
  const { exempt, gap, accept } = gate;
  const step = (words: string, line: string | null): Block[] =>
    line ? [text(words), command(line)] : [];
  return [
    ...step('If a contract is never deployed, exempt it from the limits:', exempt),
    ...step('To switch to the better strategy:', gap?.fails ? gap.apply : null),
    ...step(
      acceptsByUpdate(gate)
        ? 'To accept these figures, run this and commit the baseline:'
        : 'To accept these changes, pass --accept, or give the GitHub action the same value as its accept input:',
      accept,
    ),
  ];
}

export function gateDocument(gate: Gate, most: number): Document {
  const { differences, breaches, gap } = gate;
  const breachLines = (acceptable: boolean): string[] =>
    breaches
      .filter((breach) => isAcceptable(breach) === acceptable)
      .map((breach) => describeGateBreach(breach, gate));
  return [
    section(
      `The ${gate.base ? 'base' : 'baseline'} was measured with different settings, which are the likely cause of any differences:`,
      differences.map(({ setting, before, after }) => `${setting} was ${before}, and is ${after}`),
      most,
    ),
    entryPointTable(gate, most),
    entryTable(gate, most),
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
    section('Over a limit, which always fails:', breachLines(false), most),
    section(
      `Over a limit that ${baseNameOf(gate)} breaks too, which fails unless it is accepted:`,
      breachLines(true),
      most,
    ),
    section('Warnings:', gate.warnings, most),
    ...entryLists(gate, most),
    gap ? [text(describeGap(gap), gap.fails ? 'bad' : undefined)] : [],
    aboutBase(gate, most),
    [...verdict(gate), ...nextSteps(gate)],
  ];
}
