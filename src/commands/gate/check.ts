import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { entryPointPath } from '../../core/calls/calls.ts';
import { sizesOf } from '../../core/classes.ts';
import { type Baseline, withCurrentByteCount, withTests } from '../../core/gate/baseline.ts';
import { compare } from '../../core/gate/compare.ts';
import { findGap } from '../../core/gate/gap.ts';
import { conclude, judgeBreaches } from '../../core/gate/gate.ts';
import type { Revision } from '../../core/gate/revision.ts';
import type { Gate } from '../../core/gate/verdict.ts';
import { type Breach, exemptFlags, findBreaches } from '../../core/limits.ts';
import { once } from '../../core/lists.ts';
import { type Options, plannedBuilds, repeatWith } from '../../core/options.ts';
import { isFile } from '../../files/paths.ts';
import { memoryStore } from '../../measure/cache.ts';
import type { Run } from '../../measure/run.ts';
import { applyCommand } from '../../render/sweep/sweep.ts';
import { readBaseline } from '../../store/baseline.ts';
import { LOCK_FILE } from '../../toolchain/manifest/read.ts';
import { inRun, type Session } from '../session.ts';
import { type BaseFiles, withBaseFiles } from './base-files.ts';
import { type BaseSide, measureBase } from './measure-base.ts';
import { type Head, HEAD_SUBJECT, measureAndSweepHead, measureHead } from './measure-head.ts';
import { seedFor, updateCommand } from './update.ts';

// The gate has three steps: measure the head, measure the base, and compare them.

const namesIn = ({ tests, contracts, entryPoints = [] }: Baseline): string[] => [
  ...tests.map(({ name }) => name),
  ...contracts.map(({ path }) => path),
  ...entryPoints.map(entryPointPath),
];

export function compareSides(options: Options, base: BaseSide, head: Head): Gate {
  const { report } = head;
  const selected = withTests(base.baseline, base.baseline.tests.filter(head.selects));
  const breaches = judgeBreaches(head.breaches, base.breaches, options);
  const broken = breaches.filter(({ fails }) => fails);
  const gap = report && findGap(report, options.maxGap ?? 0);
  return conclude(
    compare({ ...base, baseline: selected }, head, options, head.namedEntryPoints),
    {
      base: base.commit,
      breaches,
      exempt: broken.length > 0 ? repeatWith(options, ...exemptFlags(broken, head.exempt)) : null,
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

const measureHeadOf = (run: Run, stored?: Baseline): Promise<Head> =>
  run.options.maxGap === undefined ? measureHead(run, stored) : measureAndSweepHead(run);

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

/** The limits that the baseline's classes break. It has no ABI lengths, so the head's are used. */
function storedBreaches(
  { limits, headroom }: Options,
  { contracts }: Baseline,
  head: Head,
): Breach[] {
  const ofHead = new Map(sizesOf(head.classes).map((size) => [size.path, size]));
  return findBreaches(
    contracts.map((size) => ({ ...ofHead.get(size.path), ...size })),
    limits,
    headroom,
  );
}

async function checkWithBaseline(session: Session): Promise<Gate> {
  const { options } = session;
  const stored = await readBaseline(options.baseline, updateCommand(options));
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
    whyNotMeasured: () => undefined,
    commit: null,
    breaches,
    grown: [],
    warnings: [],
  };
  return compareSides(options, base, head);
}

/** Whether the base needs only dependencies that the head has already downloaded. */
function hasSameLock({ project }: Session, { prefix }: BaseFiles): boolean {
  const ofHead = join(project.root, LOCK_FILE);
  const ofBase = join(prefix, ofHead);
  return isFile(ofHead) && isFile(ofBase) && readFileSync(ofHead).equals(readFileSync(ofBase));
}

/** Measures both sides at once. An error of the head stops the base, and is the one that is thrown. */
async function measureBoth(
  session: Session,
  run: Run,
  files: BaseFiles,
): Promise<[BaseSide, Head]> {
  const stopBase = new AbortController();
  const side = once(() => {
    const head = measureHeadOf(run);
    head.catch((error: unknown) => stopBase.abort(error));
    return head;
  });
  // Scarb can deadlock if it downloads beside another Scarb. The base then starts the head, once it is resolved.
  if (hasSameLock(session, files)) void side();
  const signal = AbortSignal.any([session.signal, stopBase.signal]);
  const base = measureBase({ ...session, signal }, { run, side }, files);
  await Promise.allSettled([base]);
  const head = await side();
  return [await base, head];
}

function checkWithRevision(session: Session, revision: Revision): Promise<Gate> {
  const { project, options } = session;
  const { timeoutSeconds } = options;
  const request = { revision, folder: project.folder, timeoutSeconds, mayFetch: false };
  const plan = {
    variants: plannedVariants(options),
    subject: HEAD_SUBJECT,
    memory: memoryStore(),
    splitsSuite: options.maxGap === undefined,
  };
  return withBaseFiles(session, request, (files) =>
    inRun(session, plan, async (run) =>
      compareSides(options, ...(await measureBoth(session, run, files))),
    ),
  );
}

/** `scarb-tune check`: compares the project with a git revision or with the baseline file. */
export const check = (session: Session): Promise<Gate> =>
  session.options.revision
    ? checkWithRevision(session, session.options.revision)
    : checkWithBaseline(session);
