import { dirname } from 'node:path';
import type { CommandLine } from '../../config/flags.ts';
import { type Baseline, differences, keepUnselected } from '../../core/baseline.ts';
import { EXIT, measureError, TuneError } from '../../core/errors.ts';
import { compare, conclude, findGap } from '../../core/gate.ts';
import { describeBreach, findBreaches } from '../../core/limits.ts';
import { counted, listed, shellLine } from '../../core/text.ts';
import { requireWritable, writeWhole } from '../../files/write.ts';
import { text } from '../../render/document.ts';
import { renderGate } from '../../render/formats.ts';
import { failuresOf, gateDocument } from '../../render/gate.ts';
import { toJson } from '../../render/json.ts';
import { applyCommand } from '../../render/sweep.ts';
import { readBaseline, readForUpdate } from '../../store/baseline.ts';
import { openOutput } from '../../store/reports.ts';
import { answersFor, measureBaseline, measureForGate } from '../../sweep/check.ts';
import { tellActions } from '../actions.ts';
import { asTuneError } from '../failure.ts';
import { type Host, print, screenOf } from '../host.ts';
import { inLab, openSession, type Session } from '../session.ts';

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

  const measured = await inLab(seeded(session, old), measureBaseline);
  const breaches = findBreaches(measured.contracts, options.limits, options.headroom);
  if (breaches.length > 0) {
    throw new TuneError(
      EXIT.failed,
      `The baseline was not written: ${listed(breaches.map(describeBreach), 4)}.`,
      'Make it fit first; `scarb-tune --size` looks for a strategy that does.',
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
  const written = `Wrote ${counted(measured.tests.length, 'test')} and ${counted(measured.contracts.length, 'contract')} to ${options.baseline}\n`;
  await print(host, options.format === 'json' ? toJson(baseline) : written);
  return EXIT.done;
}

async function gate(unseeded: Session): Promise<number> {
  const { host, options } = unseeded;
  const baseline = await readBaseline(options.baseline, updateCommand(unseeded));
  const session = seeded(unseeded, baseline);
  await openOutput(options.out);

  const { measured, report } = await inLab(session, measureForGate);
  const gap = report && findGap(report, options.maxGap ?? 0);
  const due = answersFor(session);
  const result = conclude(
    compare(
      { ...baseline, tests: baseline.tests.filter(({ name }) => due(name)) },
      measured,
      options,
    ),
    {
      breaches: findBreaches(measured.contracts, options.limits, options.headroom),
      gap: gap ? { ...gap, apply: applyCommand(report, gap.goal) } : null,
      accept: updateCommand(session),
    },
  );
  await print(host, renderGate(result, options.format, screenOf(host.stdout, host.env)));
  await tellActions(host, failuresOf(result), (most) => gateDocument(result, most));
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
