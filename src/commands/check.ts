import { dirname, relative } from 'node:path';
import { EXIT, measureError, TuneError, usageError } from '../core/errors.ts';
import {
  type Baseline,
  differences,
  keepUnselected,
  withCurrentByteCount,
} from '../core/gate/baseline.ts';
import { compare } from '../core/gate/compare.ts';
import { conclude, findGap, type Gate } from '../core/gate/gate.ts';
import type { Revision } from '../core/gate/revision.ts';
import { describeBreach, exemptFlags } from '../core/limits.ts';
import { describeLeftOut } from '../core/measurement.ts';
import { plannedBuilds, repeatWith } from '../core/options.ts';
import type { Report } from '../core/report.ts';
import { counted, listed, shellLine } from '../core/text.ts';
import { requireWritable, writeWhole } from '../files/write.ts';
import { measureCurrent } from '../measure/current.ts';
import { type MeasuredSide, sideOf } from '../measure/gate-side.ts';
import type { Run } from '../measure/run.ts';
import { requireTests } from '../measure/tests/filters.ts';
import { chooseTuning } from '../measure/tuning.ts';
import { renderGate } from '../render/formats.ts';
import { failuresOf, growthRemarks } from '../render/gate-reasons.ts';
import { gateDocument } from '../render/gate.ts';
import { toJson } from '../render/json.ts';
import { applyCommand } from '../render/sweep.ts';
import { readBaseline, readForUpdate } from '../store/baseline.ts';
import { openOutput } from '../store/reports.ts';
import { type Before, measureBase, withBaseFiles } from './measure-base.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';
import { sweepReport } from './sweep-report.ts';

/** The project as it stands. Under `--max-gap` there is a sweep too. */
interface Head extends MeasuredSide {
  readonly report?: Report;
}

async function measureHead(run: Run): Promise<Head> {
  const current = await measureCurrent(run, { entryPoints: false });
  requireTests(run.options, await current.suite);
  return sideOf(run, current);
}

async function measureAndSweep(run: Run): Promise<Head> {
  requireOptimizations(run);
  const current = await measureCurrent(run, { entryPoints: true });
  const requireGas = async (): Promise<MeasuredSide> => {
    const suite = await current.suite;
    requireTests(run.options, suite);
    if (suite.tests.length > 0) return sideOf(run, current);
    throw usageError(
      '--max-gap compares gas, but no test was measured.',
      'Leave it out, or add a test.',
    );
  };
  const tuning = chooseTuning(current.classes, run.options);
  const [side, report] = await Promise.all([requireGas(), sweepReport(run, current, tuning)]);
  return { ...side, report };
}

/** Measures the project, and then what it is compared with. */
function measureBoth(
  session: Session,
  findBefore: (run: Run, today: Head) => Before | Promise<Before>,
) {
  const sweeps = session.options.maxGap !== undefined;
  return inRun(session, sweeps ? plannedBuilds(session.options) : 0, async (run) => {
    const today = await (sweeps ? measureAndSweep : measureHead)(run);
    return { today, before: await findBefore(run, today) };
  });
}

const updateCommand = ({ options }: Session): string =>
  shellLine(['scarb-tune', 'check', '--update', ...options.arguments.check]);

/** Fuzz tests get the inputs that the baseline's had, unless a seed is given. */
const withBaselineSeed = (session: Session, baseline: Baseline | undefined): Session => ({
  ...session,
  options: {
    ...session.options,
    seed: session.options.seed ?? (baseline?.tests.length ? baseline.seed : undefined),
  },
});

/** A baseline of format 1 could hold no test of cairo-test, and is not failed for lacking them. */
function sizesOnlyFor(session: Session, { format, tests }: Baseline): Session {
  const { project, options } = session;
  const usesSnforge = project.members.some(
    ({ name, runner }) => runner === 'snforge' && options.packages.includes(name),
  );
  const asksForGas = options.maxGap !== undefined || options.tests.length > 0;
  if (format > 1 || tests.length > 0 || usesSnforge || asksForGas) return session;
  if (project.members.some(({ runner }) => runner === 'cairo-test') && !options.sizeOnly)
    session.emit({
      kind: 'note',
      text: `The baseline has no gas. To add the estimates of cairo-test, run: ${updateCommand(session)}`,
    });
  return { ...session, options: { ...options, sizeOnly: true } };
}

async function withBaselineFile(session: Session) {
  const baseline = await readBaseline(session.options.baseline, updateCommand(session));
  await openOutput(session.options.out);
  return measureBoth(
    sizesOnlyFor(withBaselineSeed(session, baseline), baseline),
    (_, { classes }) => ({
      baseline: withCurrentByteCount(baseline, classes),
      whyNotMeasured: () => undefined,
      base: null,
      grown: [],
    }),
  );
}

async function withRevision(session: Session, revision: Revision) {
  const { project, options } = session;
  await openOutput(options.out);
  const wanted = {
    revision,
    folder: project.folder,
    timeoutSeconds: options.timeoutSeconds,
    mayFetch: false,
  };
  return withBaseFiles(session, wanted, (commit, files) =>
    measureBoth(session, (run, today) => measureBase(session, run, today, commit, files)),
  );
}

function verdictOf(session: Session, before: Before, today: Head): Gate {
  const { options } = session;
  const { breaches, report, warnings } = today;
  const tests = before.baseline.tests.filter(today.selects);
  const gap = report && findGap(report, options.maxGap ?? 0);
  return conclude(
    compare({ ...before, baseline: { ...before.baseline, tests } }, today, options),
    {
      base: before.base,
      breaches,
      exempt: breaches.length > 0 ? repeatWith(options, ...exemptFlags(breaches)) : null,
      leftOut: today.suite.leftOut,
      gap: gap ? { ...gap, apply: applyCommand(report, gap.goal) } : null,
      grown: before.grown,
      warnings,
    },
    {
      update: updateCommand(session),
      withAccept: (names) => repeatWith(options, '--accept', names),
    },
  );
}

async function gate(session: Session): Promise<number> {
  const { project, options, env, cwd } = session;
  const { before, today } = await (options.revision
    ? withRevision(session, options.revision)
    : withBaselineFile(session));
  const verdict = verdictOf(session, before, today);

  await session.print((screen) => renderGate(verdict, options.format, screen));
  await session.reportToGitHub({
    failures: failuresOf(verdict),
    document: (most) => gateDocument(verdict, most),
    remarks: growthRemarks(verdict, relative(env.GITHUB_WORKSPACE ?? cwd, project.root)),
  });
  return verdict.passed ? EXIT.done : EXIT.failed;
}

async function update(session: Session): Promise<number> {
  const { options, emit } = session;
  const old = await readForUpdate(options.baseline, !options.narrowed, updateCommand(session));
  await requireWritable(dirname(options.baseline), 'Choose another file with --baseline.');
  await openOutput(options.out);

  const {
    baseline: measured,
    breaches,
    suite,
    selects,
    warnings,
  } = await inRun(withBaselineSeed(session, old), 0, measureHead);
  for (const test of suite.leftOut)
    emit({ kind: 'warning', text: `Not in the baseline: ${describeLeftOut(test)}.` });
  for (const text of warnings) emit({ kind: 'warning', text });
  if (breaches.length > 0) {
    throw new TuneError(
      EXIT.failed,
      `The baseline was not written: ${listed(breaches.map(describeBreach), 4)}.`,
      `Make it fit first; \`${shellLine(['scarb-tune', '--size', ...options.arguments.sweep])}\` looks for a strategy that does. If it is never deployed: \`${repeatWith(options, ...exemptFlags(breaches))}\``,
    );
  }
  const baseline = old ? keepUnselected(old, measured, selects) : measured;
  const kept = baseline.tests.length - measured.tests.length;
  const [changed] = old && kept > 0 ? differences(old, baseline) : [];
  if (changed) {
    emit({
      kind: 'warning',
      text: `${counted(kept, 'test')} of the baseline, which this run did not select, still have figures from when ${changed.setting} was ${changed.before}.`,
    });
  }
  if (baseline.contracts.length + baseline.tests.length === 0) {
    throw measureError(
      'There is nothing to put in a baseline: no deployable contract and no test.',
      'Add [[target.starknet-contract]] to the manifest, or a test.',
    );
  }

  await writeWhole(options.baseline, toJson(baseline), true);
  const written = `Wrote ${counted(measured.tests.length, measured.runner === 'snforge' ? 'test' : 'cairo-test estimate')} and ${counted(measured.contracts.length, 'contract')} to ${options.baseline}\n`;
  await session.print(() => (options.format === 'json' ? toJson(baseline) : written));
  return EXIT.done;
}

/** `scarb-tune check`: the gate, or with `--update`, its baseline. */
export const check = (session: Session): Promise<number> =>
  session.options.update ? update(session) : gate(session);
