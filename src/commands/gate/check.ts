import { type Baseline, withCurrentByteCount } from '../../core/gate/baseline.ts';
import { compare } from '../../core/gate/compare.ts';
import { conclude, findGap, type Gate } from '../../core/gate/gate.ts';
import type { Revision } from '../../core/gate/revision.ts';
import { exemptFlags } from '../../core/limits.ts';
import { type Options, plannedBuilds, repeatWith } from '../../core/options.ts';
import type { Run } from '../../measure/run.ts';
import { applyCommand } from '../../render/sweep.ts';
import { readBaseline } from '../../store/baseline.ts';
import { inRun, type Session } from '../session.ts';
import { type BaseSide, measureBase, withBaseFiles } from './measure-base.ts';
import { type Head, measureAndSweepHead, measureHead } from './measure-head.ts';
import { seedFor, updateCommand } from './update.ts';

// The gate has three steps: measure the head, measure the base, and compare them.

export function compareSides(options: Options, base: BaseSide, head: Head): Gate {
  const { breaches, report, warnings } = head;
  const tests = base.baseline.tests.filter(head.selects);
  const gap = report && findGap(report, options.maxGap ?? 0);
  return conclude(
    compare({ ...base, baseline: { ...base.baseline, tests } }, head, options),
    {
      base: base.commit,
      breaches,
      exempt:
        breaches.length > 0 ? repeatWith(options, ...exemptFlags(breaches, head.exempt)) : null,
      leftOut: head.suite.leftOut,
      gap: gap ? { ...gap, apply: applyCommand(report, gap.goal) } : null,
      grown: base.grown,
      warnings,
    },
    {
      update: updateCommand(options),
      withAccept: (names) => repeatWith(options, '--accept', names),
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

async function checkWithBaseline(session: Session): Promise<Gate> {
  const { options } = session;
  const stored = await readBaseline(options.baseline, updateCommand(options));
  const plan = {
    variants: plannedVariants(options),
    seed: seedFor(options, stored),
    runsTests: runsTestsFor(session, stored),
  };
  const head = await inRun(session, plan, (run) => measureHeadOf(run, stored));
  const base = {
    baseline: withCurrentByteCount(stored, head.classes),
    whyNotMeasured: () => undefined,
    commit: null,
    grown: [],
  };
  return compareSides(options, base, head);
}

function checkWithRevision(session: Session, revision: Revision): Promise<Gate> {
  const { project, options } = session;
  const wanted = {
    revision,
    folder: project.folder,
    timeoutSeconds: options.timeoutSeconds,
    mayFetch: false,
  };
  return withBaseFiles(session, wanted, (commit, files) =>
    inRun(session, { variants: plannedVariants(options) }, async (run) => {
      const head = await measureHeadOf(run);
      const base = await measureBase(session, run, head, commit, files);
      return compareSides(options, base, head);
    }),
  );
}

/** `scarb-tune check`: compares the project with a git revision or with the baseline file. */
export const check = (session: Session): Promise<Gate> =>
  session.options.revision
    ? checkWithRevision(session, session.options.revision)
    : checkWithBaseline(session);
