import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { sizesOf } from '../core/classes.ts';
import { EXIT, measureError, TuneError, usageError } from '../core/errors.ts';
import { grownFunctions } from '../core/explain/differences.ts';
import { explainClass } from '../core/explain/explanation.ts';
import {
  type Baseline,
  differences,
  keepUnselected,
  recounted,
  type Standing,
} from '../core/gate/baseline.ts';
import { compare, conclude, findGap, type Growth } from '../core/gate/gate.ts';
import { describeBreach, exemptFlags } from '../core/limits.ts';
import { type ContractClass, describeLeftOut } from '../core/measurement.ts';
import { selects } from '../core/names.ts';
import { type Options, plannedBuilds, repeatWith } from '../core/options.ts';
import { OUTPUT_FILES, type Report } from '../core/report.ts';
import { counted, listed, shellLine } from '../core/text.ts';
import { atStrategy } from '../core/variant.ts';
import { createTemp, remove } from '../files/temp.ts';
import { requireWritable, writeWhole } from '../files/write.ts';
import { measureCurrent } from '../measure/current.ts';
import { measureFunctions } from '../measure/explain.ts';
import { figuresForGate } from '../measure/gate.ts';
import { classesNamed } from '../measure/measure.ts';
import type { Run } from '../measure/run.ts';
import { requireTests } from '../measure/tests/filters.ts';
import { chooseTuning } from '../measure/tuning.ts';
import { renderGate } from '../render/formats.ts';
import { failuresOf, gateDocument, growthOf } from '../render/gate.ts';
import { toJson } from '../render/json.ts';
import { applyCommand } from '../render/sweep.ts';
import { checkOut } from '../sandbox/revision.ts';
import { readBaseline, readForUpdate } from '../store/baseline.ts';
import { openOutput } from '../store/reports.ts';
import { MANIFEST } from '../toolchain/manifest/read.ts';
import { openProject, type Project } from '../toolchain/scarb/project.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';
import { sweepReport } from './sweep-report.ts';

async function measureToday(run: Run): Promise<Standing> {
  const current = await measureCurrent(run, { entryPoints: false });
  requireTests(run.options, await current.suite);
  return figuresForGate(run, current);
}

const variantsOf = ({ options }: Session): number =>
  options.maxGap === undefined ? 0 : plannedBuilds(options);

/** Under `--max-gap` there is a sweep too, whose current setting is what the gate compares. */
async function measureForGate(run: Run): Promise<{ standing: Standing; report?: Report }> {
  if (run.options.maxGap === undefined) return { standing: await measureToday(run) };
  requireOptimizations(run);
  const current = await measureCurrent(run, { entryPoints: true });
  const requireGas = async (): Promise<Standing> => {
    const suite = await current.suite;
    requireTests(run.options, suite);
    if (suite.tests.length > 0) return figuresForGate(run, current);
    throw usageError(
      '--max-gap compares gas, and no test gives any.',
      'Leave it out, or add a test.',
    );
  };
  const tuning = chooseTuning(current.classes, run.options);
  const [standing, report] = await Promise.all([requireGas(), sweepReport(run, current, tuning)]);
  return { standing, report };
}

/** Whether this run answers for a baseline's test. One of a member that is gone still counts. */
function answersFor({
  project,
  options,
}: Pick<Run, 'project' | 'options'>): (test: string) => boolean {
  const elsewhere = project.members
    .filter(({ name }) => !options.packages.includes(name))
    .flatMap(({ testCrates }) => testCrates);
  return (test) =>
    !options.sizeOnly &&
    selects(options, test) &&
    !elsewhere.some((crate) => test.startsWith(`${crate}::`));
}

/** What the gate compares. */
interface Sides {
  readonly before: Baseline;
  readonly standing: Standing;
  readonly report?: Report;
  readonly grown: Growth[];
}

/** Measures a revision, and finds the functions that have grown in each class that has. */
async function compareWithRevision(
  then: Run,
  now: Run,
  standing: Standing,
): Promise<Pick<Sides, 'before' | 'grown'>> {
  const { baseline: before, classes } = await figuresForGate(
    then,
    await measureCurrent(then, { entryPoints: false }),
  );
  const larger = sizesOf(standing.classes)
    .filter((size) =>
      before.contracts.some(
        ({ path, casmFelts }) => path === size.path && casmFelts < size.casmFelts,
      ),
    )
    .map(({ path }) => path);
  if (larger.length === 0) return { before, grown: [] };

  const explained = async (run: Run, known: readonly ContractClass[]) => {
    const variant = atStrategy(run.conditions.current);
    const { code = [] } = await measureFunctions(run, variant, classesNamed(known, larger));
    return code.map(explainClass);
  };
  const [old, current] = await Promise.all([
    explained(then, classes),
    explained(now, standing.classes),
  ]);
  const grown = current.flatMap((explanation) => {
    const earlier = old.find(({ path }) => path === explanation.path);
    return earlier
      ? { contract: explanation.path, functions: grownFunctions(earlier, explanation) }
      : [];
  });
  return { before, grown };
}

/** Today's settings, as far as the revision has what they name. */
function optionsFor(old: Project, { project, options }: Session): Options {
  const isUnselected = (member: string): boolean =>
    project.members.some(({ name }) => name === member) && !options.packages.includes(member);
  return {
    ...options,
    packages: old.members.map(({ name }) => name).filter((name) => !isUnselected(name)),
    skipFailing: true,
    lenientExempt: true,
    scriptFlags: [],
    out: join(options.out, OUTPUT_FILES.logs, 'against'),
  };
}

/** Measures the project as it stands, and then as it stood at a git revision. */
async function withRevision(session: Session, revision: string): Promise<Sides> {
  const { project, options, env, signal, emit } = session;
  const controls = { signal, timeoutSeconds: options.timeoutSeconds };
  const into = await createTemp(env.TMPDIR || tmpdir(), false);
  try {
    const folder = await checkOut(
      { folder: project.folder, root: project.root, revision, into },
      env,
      controls,
    );
    if (!existsSync(join(folder, MANIFEST)))
      throw usageError(
        `At ${revision}, ${project.folder} has no ${MANIFEST}.`,
        'Compare with a later revision.',
      );
    const old = await openProject(folder, undefined, env, controls);

    return await inRun(session, variantsOf(session), async (now) => {
      const measured = await measureForGate(now);
      emit({ kind: 'progress', text: `Measuring ${revision}` });
      const then = {
        ...session,
        project: old,
        options: { ...optionsFor(old, session), seed: now.seed },
      };
      const compared = await inRun(then, 0, (before) =>
        compareWithRevision(before, now, measured.standing),
      ).catch((error: unknown) => {
        if (!(error instanceof TuneError)) throw error;
        throw new TuneError(
          error.exitCode,
          `At ${revision}: ${error.message}`,
          'Compare with a revision that builds with these settings.',
          error.quote,
        );
      });
      return { ...measured, ...compared };
    });
  } finally {
    remove(into);
  }
}

const updateCommand = ({ options }: Session): string =>
  shellLine(['scarb-tune', 'check', '--update', ...options.arguments.check]);

/** Fuzz tests get the inputs that the baseline's had, unless a seed is given. */
const seeded = (session: Session, baseline: Baseline | undefined): Session => ({
  ...session,
  options: {
    ...session.options,
    seed: session.options.seed ?? (baseline?.tests.length ? baseline.seed : undefined),
  },
});

async function update(session: Session): Promise<number> {
  const { options, emit } = session;
  const old = await readForUpdate(options.baseline, !options.narrowed, updateCommand(session));
  await requireWritable(dirname(options.baseline), 'Choose another file with --baseline.');
  await openOutput(options.out);

  const {
    baseline: measured,
    breaches,
    leftOut,
  } = await inRun(seeded(session, old), 0, measureToday);
  for (const test of leftOut)
    emit({ kind: 'warning', text: `Not in the baseline: ${describeLeftOut(test)}.` });
  if (breaches.length > 0) {
    throw new TuneError(
      EXIT.failed,
      `The baseline was not written: ${listed(breaches.map(describeBreach), 4)}.`,
      `Make it fit first; \`${shellLine(['scarb-tune', '--size', ...options.arguments.sweep])}\` looks for a strategy that does. If it is never deployed: \`${repeatWith(options, ...exemptFlags(breaches))}\``,
    );
  }
  const baseline = old ? keepUnselected(old, measured, answersFor(session)) : measured;
  const kept = baseline.tests.length - measured.tests.length;
  const [changed] = old && kept > 0 ? differences(old, baseline) : [];
  if (changed) {
    emit({
      kind: 'warning',
      text: `${counted(kept, 'test')} of the baseline, which this run did not select, still hold figures from when ${changed.setting} was ${changed.before}.`,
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
      text: `The baseline holds no gas. For the estimates of cairo-test: ${updateCommand(session)}`,
    });
  return { ...session, options: { ...options, sizeOnly: true } };
}

async function withBaseline(session: Session): Promise<Sides> {
  const baseline = await readBaseline(session.options.baseline, updateCommand(session));
  await openOutput(session.options.out);
  const measured = await inRun(
    sizesOnlyFor(seeded(session, baseline), baseline),
    variantsOf(session),
    measureForGate,
  );
  return { ...measured, before: recounted(baseline, measured.standing.classes), grown: [] };
}

async function gate(session: Session): Promise<number> {
  const { options } = session;
  if (options.against) await openOutput(options.out);
  const { before, standing, report, grown } = await (options.against
    ? withRevision(session, options.against)
    : withBaseline(session));
  const { breaches, leftOut } = standing;
  const gap = report && findGap(report, options.maxGap ?? 0);
  const due = answersFor(session);
  const repeats = (test: string): boolean =>
    !leftOut.some(({ name, kind }) => name === test && kind === 'unrepeatable');
  const tests = before.tests.filter(({ name }) => due(name) && repeats(name));
  const result = conclude(compare({ ...before, tests }, standing.baseline, options), {
    breaches,
    exempt: breaches.length > 0 ? repeatWith(options, ...exemptFlags(breaches)) : null,
    leftOut,
    gap: gap ? { ...gap, apply: applyCommand(report, gap.goal) } : null,
    grown,
    accept: options.against ? null : updateCommand(session),
  });
  await session.print((screen) => renderGate(result, options.format, screen));
  await session.tellActions({
    failures: failuresOf(result),
    document: (most) => gateDocument(result, most),
    remarks: growthOf(
      result,
      relative(session.env.GITHUB_WORKSPACE ?? session.cwd, session.project.root),
    ),
  });
  return result.passed ? EXIT.done : EXIT.failed;
}

/** `scarb-tune check`: the gate, or with `--update`, its baseline. */
export const check = (session: Session): Promise<number> =>
  session.options.update ? update(session) : gate(session);
