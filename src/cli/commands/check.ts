import { dirname, relative } from 'node:path';
import { answersFor, measureForGate, measureStanding, type Sides } from '../../commands/check.ts';
import type { CommandLine } from '../../config/flags.ts';
import { EXIT, measureError, TuneError } from '../../core/errors.ts';
import { type Baseline, differences, keepUnselected, recounted } from '../../core/gate/baseline.ts';
import { compare, conclude, findGap } from '../../core/gate/gate.ts';
import { describeBreach, exemptFlags } from '../../core/limits.ts';
import { describeLeftOut } from '../../core/measurement.ts';
import { repeatWith } from '../../core/options.ts';
import { counted, listed, shellLine } from '../../core/text.ts';
import { requireWritable, writeWhole } from '../../files/write.ts';
import { text } from '../../render/document.ts';
import { renderGate } from '../../render/formats.ts';
import { failuresOf, gateDocument, growthOf } from '../../render/gate.ts';
import { toJson } from '../../render/json.ts';
import { applyCommand } from '../../render/sweep.ts';
import { readBaseline, readForUpdate } from '../../store/baseline.ts';
import { openOutput } from '../../store/reports.ts';
import { tellActions } from '../actions.ts';
import { withRevision } from '../against.ts';
import { asTuneError } from '../failure.ts';
import { type Host, print, screenOf } from '../host.ts';
import { inRun, openSession, type Session } from '../session.ts';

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
  const { host, options, messenger } = session;
  const old = await readForUpdate(options.baseline, !options.narrowed, updateCommand(session));
  await requireWritable(dirname(options.baseline), 'Choose another file with --baseline.');
  await openOutput(options.out);

  const {
    baseline: measured,
    breaches,
    leftOut,
  } = await inRun(seeded(session, old), measureStanding);
  for (const test of leftOut)
    messenger.say('warning', `Not in the baseline: ${describeLeftOut(test)}.`);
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
    messenger.say(
      'warning',
      `${counted(kept, 'test')} of the baseline, which this run did not select, still hold figures from when ${changed.setting} was ${changed.before}.`,
    );
  }
  if (baseline.contracts.length + baseline.tests.length === 0) {
    throw measureError(
      'There is nothing to put in a baseline: no deployable contract and no test.',
      'Add [[target.starknet-contract]] to the manifest, or a test.',
    );
  }

  await writeWhole(options.baseline, toJson(baseline), true);
  const written = `Wrote ${counted(measured.tests.length, measured.runner === 'snforge' ? 'test' : 'cairo-test estimate')} and ${counted(measured.contracts.length, 'contract')} to ${options.baseline}\n`;
  await print(host, options.format === 'json' ? toJson(baseline) : written);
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
    session.messenger.say(
      'note',
      `The baseline holds no gas. For the estimates of cairo-test: ${updateCommand(session)}`,
    );
  return { ...session, options: { ...options, sizeOnly: true } };
}

async function withBaseline(session: Session): Promise<Sides> {
  const baseline = await readBaseline(session.options.baseline, updateCommand(session));
  await openOutput(session.options.out);
  const measured = await inRun(sizesOnlyFor(seeded(session, baseline), baseline), measureForGate);
  return { ...measured, before: recounted(baseline, measured.standing.classes), grown: [] };
}

async function gate(session: Session): Promise<number> {
  const { host, options } = session;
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
  await print(host, renderGate(result, options.format, screenOf(host.stdout, host.env)));
  await tellActions(
    host,
    failuresOf(result),
    (most) => gateDocument(result, most),
    growthOf(result, relative(host.env.GITHUB_WORKSPACE ?? host.cwd, session.project.root)),
  );
  return result.passed ? EXIT.done : EXIT.failed;
}

export async function run(line: CommandLine, host: Host): Promise<number> {
  try {
    const session = await openSession(line, host);
    return await (session.options.update ? update(session) : gate(session));
  } catch (error) {
    const { message, fix } = asTuneError(error);
    if (!host.signal.aborted) {
      await tellActions(host, [`${message} ${fix}`], () => [
        [{ kind: 'title', text: 'The gate could not run' }, text(message), text(fix)],
      ]);
    }
    throw error;
  }
}
