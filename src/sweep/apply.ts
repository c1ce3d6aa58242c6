import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type TuneError, usageError } from '../core/errors.ts';
import { judge } from '../core/judge.ts';
import { describeBreach } from '../core/limits.ts';
import { costOf } from '../core/ranking.ts';
import { type Applied, type Goal, type Report, type Row, rowOf } from '../core/report.ts';
import { grouped, listed } from '../core/text.ts';
import { requireWritable, writeWhole } from '../files/write.ts';
import { setStrategy, settingTable } from '../toolchain/manifest/edit.ts';
import { type Manifest, parseManifest, readManifest } from '../toolchain/manifest/read.ts';
import { heirsOf } from '../toolchain/manifest/settings.ts';
import { readConditions } from '../toolchain/scarb/conditions.ts';
import { measureAsIs } from './as-is.ts';
import type { Lab } from './lab/lab.ts';
import { resolveIn } from './lab/resolve.ts';

const refusal = (cause: string, fix: string, quote?: string): TuneError =>
  usageError(`Nothing was written: ${cause}`, fix, quote);

/** What can stop an apply and is known before the sweep. */
export async function requireApplicable({ conditions, options, project }: Lab): Promise<void> {
  if (conditions.current === 'avoid' && conditions.needsAvoid && !options.force) {
    throw refusal(
      `the ${options.profile} profile sets "avoid" beside coverage or debugger settings, which need it.`,
      'Tune the profile that you deploy with (--release), or pass --force.',
    );
  }
  await requireWritable(
    dirname(realpathSync(project.manifest.path)),
    'Make it writable, or sweep without applying.',
  );
}

/** Builds and tests a copy with the edited manifest, as the user's next build would. */
async function prove(lab: Lab, report: Report, winner: Row, edited: Manifest): Promise<Row> {
  const { strategy } = winner;
  const root = lab.snapshot.relocated(edited);
  const { metadata } = await lab.submit(undefined, 0, (copy) => resolveIn(copy, lab, root));
  const effective = readConditions(metadata, lab.options.packages, lab.env).current;
  if (effective !== strategy)
    throw new Error(`Scarb reads ${effective} from a manifest edited to ${strategy}`);

  const outcome = await measureAsIs(lab, root, { strategy, proof: true });
  if (!outcome.ok) {
    const { stage, cause, log, output } = outcome.failure;
    throw refusal(
      `with all code at ${strategy}, the ${stage} stage fails: ${cause}`,
      `Sweep with --scope project, which varies the test code too. The log is ${join(lab.options.out, log)}`,
      output,
    );
  }
  const isTuned = ({ path }: { path: string }): boolean =>
    winner.contracts.some((size) => size.path === path);
  const { contracts } = outcome.value;
  const proof = judge(
    {
      ...outcome.value,
      strategy,
      contracts: contracts.filter(isTuned),
      otherContracts: contracts.filter((size) => !isTuned(size)),
    },
    report,
  );
  if (proof.breaches[0])
    throw refusal(
      `at ${strategy}, ${describeBreach(proof.breaches[0])}.`,
      'Sweep again with --no-cache --no-fast-path.',
    );
  if (
    !isDeepStrictEqual(
      proof.contracts,
      winner.contracts.filter((size) => !size.testOnly),
    )
  ) {
    throw refusal(
      `an ordinary build at ${strategy} gives other sizes than the sweep found.`,
      'Sweep again with --no-cache --no-fast-path.',
    );
  }
  return { ...proof, contracts: winner.contracts, bytecodeL2Gas: winner.bytecodeL2Gas };
}

async function write({ project, options, emit }: Lab, edited: Manifest): Promise<void> {
  const { manifest, members } = project;
  const now = await readManifest(manifest.path).catch(() => undefined);
  // Another run may have made the very same edit.
  if (![manifest, edited].some(({ bytes }) => now?.bytes.equals(bytes))) {
    throw refusal(`${manifest.path} changed during the sweep.`, 'Run again.');
  }
  await writeWhole(manifest.path, edited.bytes, true);

  const heirs = heirsOf(manifest, options.profile);
  const text = [
    `Wrote ${settingTable(options.profile)} in ${manifest.path}.`,
    ...('workspace' in manifest.table
      ? [
          `This is the workspace root, so all members are affected: ${listed(members.map(({ name }) => name))}.`,
        ]
      : []),
    ...(heirs.length > 0 ? [`These profiles inherit it: ${listed(heirs)}.`] : []),
  ];
  emit({ kind: 'outcome', text: text.join(' ') });
}

const figures = ({ strategy, gas, bytecodeL2Gas, contracts, tests }: Row): Applied['after'] => ({
  strategy,
  gas,
  bytecodeL2Gas,
  contracts,
  tests,
});

/** Writes the winner of `goal`, unless there is none or the current setting does as well. */
export async function applyWinner(
  lab: Lab,
  report: Report,
  goal: Goal,
): Promise<Applied | undefined> {
  const [current, winner] = [rowOf(report, report.current), rowOf(report, report.best[goal])];
  if (!current || !winner) return undefined;
  const fits = current.status === 'ok';
  const cost = (row: Row): bigint => costOf(row, goal, report.calls);
  if (fits && cost(current) <= cost(winner)) {
    lab.emit({
      kind: 'outcome',
      text: `Nothing was written: the current setting, ${current.strategy}, already has the lowest ${goal} cost.`,
    });
    return undefined;
  }

  const { path, bytes } = lab.project.manifest;
  const edited = parseManifest(
    path,
    Buffer.from(setStrategy(bytes.toString(), report.profile, winner.strategy)),
  );
  const proof = await prove(lab, report, winner, edited);
  if (goal === 'gas' && fits && cost(proof) > cost(current) && !lab.options.force) {
    throw refusal(
      `with all code at ${winner.strategy}, the tests take ${grouped(proof.gas ?? 0)} gas, more than today's ${grouped(current.gas ?? 0)}.`,
      'Sweep with --scope project, or pass --force if only the tuned contracts matter.',
    );
  }
  lab.signal.throwIfAborted();
  await write(lab, edited);
  return { before: figures(current), after: figures(proof) };
}
