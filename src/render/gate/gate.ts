import { RAISE_BUDGET } from '../../core/budgets.ts';
import { isL1 } from '../../core/gate/compare.ts';
import { acceptsByUpdate, lacksTools } from '../../core/gate/gate.ts';
import { shortCommit } from '../../core/gate/revision.ts';
import type { Gate } from '../../core/gate/verdict.ts';
import { leftOutWarnings } from '../../core/left-out.ts';
import { capFlagOf } from '../../core/limits.ts';
import { among, groupBy, unique } from '../../core/lists.ts';
import { OUTPUT_FILES } from '../../core/report.ts';
import { counted, grouped, listed } from '../../core/text.ts';
import { type Block, type Document, items, step, text } from '../layout/document.ts';
import { describeGap, describeGateBreach, describeUnmeasured, failingIn } from './gate-reasons.ts';
import { changeTable, decidingChanges, inGateJson, shortNameOf } from './gate-tables.ts';
import { headline } from './headline.ts';

/** The most rows of each table, and lines of each list, that a reviewer is given. gate.json has the rest. */
const MOST = { entryPoint: 3, contract: 2, test: 2, listed: 3 };

const section = (heading: string, lines: readonly string[]): Block[] =>
  lines.length > 0
    ? [
        text(heading),
        ...items(lines.slice(0, MOST.listed), MOST.listed),
        ...inGateJson(lines.length - MOST.listed),
      ]
    : [];

function settingsThatDiffer(gate: Gate): Block[] {
  const differences = gate.differences.map(
    ({ setting, before, after }) => `${setting} was ${before}, and is ${after}`,
  );
  return differences.length > 0
    ? [text(`The likely cause of any change: ${differences.join('; ')}.`)]
    : [];
}

/** All that makes the comparison with a commit less than it should be. */
function doubtsAboutBase(gate: Gate): Block[] {
  if (!gate.base) return [];
  const { ref, missingCommits, since, missingTools, notes } = gate.base;
  const behind =
    missingCommits === null
      ? `This clone is shallow, so git cannot tell whether HEAD is behind ${ref}.`
      : `HEAD is ${counted(missingCommits, 'commit')} behind ${ref}, so the changes made there show here in reverse.`;
  return [
    ...notes.map((note) => text(note)),
    ...section(
      `Not every pinned tool could be used${lacksTools(gate) ? ', which fails the gate' : ''}:`,
      missingTools,
    ),
    ...step(`${behind} To judge this branch alone:`, since),
  ];
}

const markOf = (fails: boolean): string => (fails ? ' (fails the gate)' : '');

/** Entries with one cause share a line. Failures come first. */
function unmeasuredLines(gate: Gate): string[] {
  const isFailing = failingIn(gate);
  const sorted = gate.unmeasured.toSorted((a, b) => Number(isFailing(b)) - Number(isFailing(a)));
  const groups = groupBy(sorted, (entry) => [entry.side, entry.cause, isFailing(entry)].join());
  return [...groups.values()].flatMap(([first, ...rest]) => {
    const alike = rest.length > 0 ? `. The same for ${listed(rest.map(shortNameOf), 2)}` : '';
    return first ? describeUnmeasured(first) + markOf(isFailing(first)) + alike : [];
  });
}

/** What only one side has. A test is named only if it fails the gate. */
function oneSided(gate: Gate, label: string, entries: Gate['added']): Block[] {
  const isFailing = failingIn(gate);
  const shown = entries.filter((entry) => entry.kind !== 'test' || isFailing(entry));
  if (shown.length === 0) return [];
  const names = shown.map((entry) =>
    entry.gas === undefined
      ? `${entry.kind} ${shortNameOf(entry)}`
      : `${shortNameOf(entry)} (${grouped(entry.gas)} gas)`,
  );
  return [text(`${label}${markOf(shown.some(isFailing))}: ${listed(names, MOST.listed)}.`)];
}

function whatWasCompared(gate: Gate): Block[] {
  const { base, compared, comparedTests, entryPoints, runner, changes, accepted, sameInputs } =
    gate;
  const other = base ? `${shortCommit(base)} ("${base.subject}")` : 'the baseline';
  const classes = counted(compared - comparedTests, 'class', 'classes');
  const entries =
    runner === null
      ? classes
      : `${counted(entryPoints.compared, 'entry point')}, ${classes} and ${counted(comparedTests, 'test')}`;
  const hasMoreL1Gas =
    gate.changedClasses.length > 0 && changes.some((change) => isL1(change) && change.change > 0);
  const lines = [
    sameInputs
      ? `Checked the limits of ${classes}. The base is ${other}.`
      : `Compared ${entries} with ${other}.`,
    compared > 0 && runner === null && !sameInputs && 'Only sizes were compared, not gas.',
    runner === 'cairo-test' && "Gas is cairo-test's estimate, not L2 gas.",
    hasMoreL1Gas &&
      !gate.l1Gas &&
      'L1 gas or L1 data gas has grown. That fails the gate only under --l1-gas.',
    accepted.length > 0 && `Accepted with --accept: ${listed(accepted)}.`,
  ];
  return lines.filter((line) => line !== false).map((line) => text(line, 'dim'));
}

/** How to accept each kind of failure. */
function nextSteps(gate: Gate): Block[] {
  const { exempt, gap, accept, breaches } = gate;
  const flags = unique(
    breaches.filter(({ fails }) => fails).flatMap((breach) => capFlagOf(breach) ?? []),
  );
  return [
    ...(breaches.some(({ budget, fails }) => budget && fails) ? [text(RAISE_BUDGET)] : []),
    ...(flags.length > 0
      ? [text(`If your network allows more gas, set that with ${flags.join(' and ')}.`)]
      : []),
    ...step('To get a patch with the right class hash:', gate.refresh ?? null),
    ...step('If a contract is never deployed, exempt it from the limits:', exempt),
    ...step('To switch to the better strategy:', gap?.fails ? gap.apply : null),
    ...step(
      acceptsByUpdate(gate)
        ? `To ${gate.passed ? 'keep' : 'accept'} these figures, run this and commit the baseline:`
        : "To accept this, pass --accept, or set the action's accept input:",
      accept,
    ),
    ...step('To see which lines the gas goes to:', gate.gasReport ?? null),
  ];
}

/**
 * Three tables would make the verdict too long. So tests get one line where calls and classes say why
 * it fails, unless they show new storage slots, which are in no call's gas.
 */
function testsInBrief(gate: Gate): Block[] {
  const others = (['entryPoint', 'contract'] as const).map((kind) => decidingChanges(gate, kind));
  const tests = decidingChanges(gate, 'test');
  const isExplained =
    others.every(({ length }) => length > 0) && others.flat().some(({ fails }) => fails);
  const hasSlots = tests.some(({ figure }) => figure === 'storageSlots');
  if (!isExplained || hasSlots || tests.length === 0) return [];
  const countOf = (some: typeof tests): number => unique(some.map(({ name }) => name)).length;
  const failing = countOf(tests.filter(({ fails }) => fails));
  const ofThem = failing > 0 ? ` (${grouped(failing)} failing the gate)` : '';
  return [
    text(`${counted(countOf(tests), 'test')} changed too${ofThem}. See ${OUTPUT_FILES.gateJson}.`),
  ];
}

export function gateDocument(gate: Gate): Document {
  const { breaches, gap, unmeasured } = gate;
  const isUnmeasured = among(unmeasured.map(({ name }) => name));
  const leftOut = gate.leftOut.filter(({ name }) => !isUnmeasured(name));
  const brief = testsInBrief(gate);
  return [
    [headline(gate), ...settingsThatDiffer(gate)],
    section(
      'Over a limit:',
      breaches.map((breach) => describeGateBreach(breach, gate)),
    ),
    changeTable(gate, 'entryPoint', MOST.entryPoint),
    changeTable(gate, 'contract', MOST.contract),
    brief.length > 0 ? [] : changeTable(gate, 'test', MOST.test),
    [
      ...brief,
      ...oneSided(gate, 'New', gate.added),
      ...oneSided(gate, 'Removed', gate.removed),
      ...section('Not compared:', [...unmeasuredLines(gate), ...leftOutWarnings(leftOut)]),
      ...section('Warnings:', gate.warnings),
      ...(gap ? [text(describeGap(gap), gap.fails ? 'bad' : undefined)] : []),
      ...doubtsAboutBase(gate),
      ...whatWasCompared(gate),
      ...nextSteps(gate),
    ],
  ];
}
