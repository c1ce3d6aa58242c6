import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { entryPointPath } from '../../core/calls/calls.ts';
import { budgetBreaches } from '../../core/calls/caps.ts';
import { sizesOf } from '../../core/classes.ts';
import { machineError, TuneError } from '../../core/errors.ts';
import { type Baseline, withCurrentByteCount, withTests } from '../../core/gate/baseline.ts';
import { compare } from '../../core/gate/compare.ts';
import { findGap } from '../../core/gate/gap.ts';
import { conclude, judgeBreaches } from '../../core/gate/gate.ts';
import { type Revision, shortCommit } from '../../core/gate/revision.ts';
import { bestStoredCalls } from '../../core/gate/stored-calls.ts';
import type { Gate } from '../../core/gate/verdict.ts';
import { type Breach, findBreaches } from '../../core/limits.ts';
import { unique } from '../../core/lists.ts';
import { exemptCommand, type Options, plannedBuilds, repeatWith } from '../../core/options.ts';
import { listed } from '../../core/text.ts';
import { memoryStore } from '../../measure/cache.ts';
import { breachesOf, countsReverts } from '../../measure/gate/side.ts';
import type { Run } from '../../measure/run.ts';
import { applyCommand } from '../../render/sweep/sweep.ts';
import { MANIFEST } from '../../toolchain/manifest/read.ts';
import { inRun, type Session } from '../session.ts';
import { type BaseFiles, withBaseFiles } from './base-files.ts';
import { inBaseRun, toolsOfBase } from './base-run.ts';
import { type BaseSide, baseSideOf, withoutNode } from './base-side.ts';
import { type Head, HEAD_SUBJECT, measureHeadOf } from './measure-head.ts';
import { type BaseOutcome, measureSides, type Sides } from './measure-sides.ts';
import { seedFor, updateCommand } from './update.ts';

// The gate measures the head and the base, waits for both, and compares them.

const namesIn = (baseline: Baseline): string[] => [
  ...baseline.tests.map(({ name }) => name),
  ...baseline.contracts.map(({ path }) => path),
  ...unique(bestStoredCalls(baseline).map(entryPointPath)),
];

/** A test whose node is down has not failed, so it may not fail the gate either. */
function requireNodes({ tests }: Baseline, head: Head, options: Options): void {
  const lost = withoutNode(head, tests, options);
  if (lost.length > 0)
    throw machineError(`The node of ${listed(lost)} did not answer.`, 'Run again.');
}

export function compareSides(options: Options, base: BaseSide, head: Head): Gate {
  const { report, namedEntryPoints: named } = head;
  const selected = withTests(base.baseline, base.baseline.tests.filter(head.selects));
  requireNodes(selected, head, options);
  const withL1Handlers = unique(
    head.suite.calls.filter(({ kind }) => kind === 'l1Handler').map(({ test }) => test),
  );
  const comparison = compare({ ...base, baseline: selected }, head, options, {
    named,
    withL1Handlers,
  });
  // With the same classes, a call that goes over a cap is a new stress test.
  const before = comparison.changedClasses.length > 0 ? bestStoredCalls(selected) : [];
  const breaches = judgeBreaches(
    breachesOf(head, options, head.exempt, before),
    base.breaches,
    options,
  );
  const gap = report && findGap(report, options.maxGap ?? 0);
  return conclude(
    comparison,
    {
      base: base.commit,
      sameInputs: base.sameInputs,
      breaches,
      exempt: exemptCommand(
        options,
        breaches.filter(({ fails }) => fails),
        head.exempt,
      ),
      leftOut: head.suite.leftOut,
      gap: gap ? { ...gap, apply: applyCommand(report, gap.goal) } : null,
      grown: base.grown,
      warnings: [...base.warnings, ...head.warnings],
    },
    {
      update: updateCommand(options),
      withAccept: (value) => repeatWith(options, '--accept', value),
      names: [base.baseline, head.baseline].flatMap(namesIn),
    },
  );
}

const plannedVariants = (options: Options): number =>
  options.maxGap === undefined ? 0 : plannedBuilds(options);

/** A baseline of format 1 could hold no test of cairo-test, and is not failed for lacking them. */
function runsTestsFor({ project, options, emit }: Session, { format, tests }: Baseline): boolean {
  if (options.sizeOnly) return false;
  const usesSnforge = project.members.some(
    ({ name, runner }) => runner === 'snforge' && options.packages.includes(name),
  );
  const asksForGas = options.maxGap !== undefined || options.tests.length > 0;
  if (format > 1 || tests.length > 0 || usesSnforge || asksForGas) return true;
  if (project.members.some(({ runner }) => runner === 'cairo-test')) {
    const text = `The baseline has no gas. To add the estimates of cairo-test, run: ${updateCommand(options)}`;
    emit({ kind: 'note', text });
  }
  return false;
}

/** The limits that the baseline breaks. It has no ABI lengths, so the head's are used. */
function storedBreaches({ limits, headroom }: Options, baseline: Baseline, head: Head): Breach[] {
  const ofHead = new Map(sizesOf(head.classes).map((size) => [size.path, size]));
  const sizes = baseline.contracts.map((size) => ({ ...ofHead.get(size.path), ...size }));
  return [
    ...findBreaches(sizes, limits, headroom),
    ...budgetBreaches(bestStoredCalls(baseline), { limits, exempt: [] }),
  ];
}

async function checkWithBaseline(session: Session): Promise<Gate> {
  const { options } = session;
  const stored = await session.baselineFile.read(updateCommand(options));
  const plan = {
    variants: plannedVariants(options),
    subject: HEAD_SUBJECT,
    seed: seedFor(options, stored),
    runsTests: runsTestsFor(session, stored),
  };
  const head = await inRun(session, plan, (run) => measureHeadOf(run, stored));
  const baseline = withCurrentByteCount(stored, head.classes);
  const breaches = storedBreaches(options, baseline, head);
  const base = {
    baseline,
    countsReverts: countsReverts(baseline),
    whyNotMeasured: () => undefined,
    commit: null,
    sameInputs: false,
    breaches,
    grown: [],
    warnings: [],
  };
  return compareSides(options, base, head);
}

async function compareWithCommit(session: Session, run: Run, files: BaseFiles): Promise<Gate> {
  const headAlone = async (base: BaseOutcome): Promise<Sides> => ({
    head: await measureHeadOf(run),
    base,
  });
  const { tools, missing } = await toolsOfBase(run, files);
  const hasProject = existsSync(join(files.folder, MANIFEST));
  if (hasProject)
    session.emit({ kind: 'progress', text: `Measuring the base, ${shortCommit(files.commit)}` });
  const sides = hasProject
    ? await inBaseRun(session, run, { files, tools }, (opened) =>
        opened instanceof TuneError
          ? headAlone({ kind: 'failed', error: opened })
          : measureSides(run, opened),
      )
    : await headAlone({ kind: 'no project' });
  return compareSides(run.options, await baseSideOf(run, sides, files, missing), sides.head);
}

function checkWithRevision(session: Session, revision: Revision): Promise<Gate> {
  const { project, options } = session;
  const { timeoutSeconds } = options;
  const request = { revision, folder: project.folder, timeoutSeconds, mayFetch: false };
  const plan = {
    variants: plannedVariants(options),
    subject: HEAD_SUBJECT,
    memory: memoryStore(),
    suiteInParts: options.maxGap === undefined,
  };
  return withBaseFiles(session, request, (files) =>
    inRun(session, plan, (run) => compareWithCommit(session, run, files)),
  );
}

/** `scarb-tune check`: compares the project with a git revision or with the baseline file. */
export const check = (session: Session): Promise<Gate> =>
  session.options.revision
    ? checkWithRevision(session, session.options.revision)
    : checkWithBaseline(session);
