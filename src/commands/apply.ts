import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { TuneError, usageError } from '../core/errors.ts';
import { describeBreach } from '../core/limits.ts';
import { type Applied, type Goal, type Report, type Row, rowOf } from '../core/report.ts';
import { costOf } from '../core/sweep/ranking.ts';
import { toRow } from '../core/sweep/rows.ts';
import { grouped, listed } from '../core/text.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { requireWritable, rewriteAll } from '../files/write.ts';
import { proofNeeds } from '../measure/confirm.ts';
import type { Current } from '../measure/current.ts';
import { tryOtherProfiles } from '../measure/other-profiles.ts';
import type { Run } from '../measure/run.ts';
import type { Tuning } from '../measure/tuning.ts';
import { resolveIn } from '../sandbox/resolve.ts';
import { editedSources } from '../sandbox/set-up.ts';
import { setStrategy, settingTable } from '../toolchain/manifest/edit.ts';
import { type Manifest, parseManifest } from '../toolchain/manifest/read.ts';
import { metadataArgs } from '../toolchain/scarb/commands.ts';
import { strategyOf } from '../toolchain/scarb/conditions.ts';

/** What a run has found, from which a winner may be applied. */
interface Tuned {
  readonly current: Current;
  readonly tuning: Tuning;
  readonly report: Report;
}

const refusal = (cause: string, fix: string, quote?: string): TuneError =>
  usageError(`Nothing was written: ${cause}`, fix, quote);

/** What can stop an apply and is known before the sweep. */
export async function requireApplicable({
  conditions,
  options,
  project,
}: Pick<Run, 'conditions' | 'options' | 'project'>): Promise<void> {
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

/** The root manifest as an apply of this variant leaves it. */
export function editedManifest(
  { project, options, conditions }: Pick<Run, 'project' | 'options' | 'conditions'>,
  { strategy }: Variant,
): Manifest {
  const { path, bytes } = project.manifest;
  if (strategy === conditions.current) return project.manifest;
  return parseManifest(path, Buffer.from(setStrategy(bytes.toString(), options.profile, strategy)));
}

/** Builds and tests a copy with the edits, as the user's next build would. */
async function prove(
  run: Pick<Run, 'project' | 'options' | 'sandbox' | 'measure'>,
  { current, tuning, report }: Tuned,
  winner: Winner,
  manifest: Manifest,
): Promise<Row> {
  const { project, options, sandbox } = run;
  const { strategy } = winner.variant;
  const resolved = await sandbox.copies.run({ priority: 0, manifest }, (copy) =>
    resolveIn(copy, project.scarb.path, metadataArgs(options, project.members)),
  );
  if (resolved.ok && strategyOf(resolved.value.metadata) !== strategy)
    throw new Error(`Scarb reads another strategy from a manifest edited to ${strategy}`);

  const measured = await run.measure(winner.variant, proofNeeds(project, current));
  if (measured.failure) {
    const { stage, cause, log, output } = measured.failure;
    throw refusal(
      `with all code at ${strategy}, the ${stage} stage fails: ${cause}`,
      `Sweep with --scope project, which varies the test code too. The log is ${join(options.out, log)}`,
      output,
    );
  }
  const proof = toRow(measured, tuning.tuned, report);
  const again = 'Sweep again with --no-cache --no-fast-path.';
  if (proof.breaches[0])
    throw refusal(`at ${strategy}, ${describeBreach(proof.breaches[0])}.`, again);
  if (
    !isDeepStrictEqual(
      proof.contracts,
      winner.row.contracts.filter(({ testOnly }) => !testOnly),
    )
  )
    throw refusal(
      `an ordinary build at ${strategy} gives other sizes than the sweep found.`,
      again,
    );
  return { ...proof, contracts: winner.row.contracts, bytecodeL2Gas: winner.row.bytecodeL2Gas };
}

/** Gives the profiles that inherit the new strategy. */
async function proveOtherProfiles(
  run: Pick<Run, 'project' | 'options' | 'sandbox'>,
  variant: Variant,
  manifest: Manifest,
): Promise<string[]> {
  const effects = await tryOtherProfiles(run, variant, manifest);
  for (const { profile, inherits, failure } of effects) {
    if (!failure) continue;
    throw refusal(
      `the ${profile} profile would no longer build: ${failure.cause}`,
      inherits
        ? `It inherits from ${run.options.profile}. Give it an inlining-strategy of its own under ${settingTable(profile)} ("avoid" beside skip-optimizations), and run again.`
        : `Tune that profile too, or drop it. The log is ${join(run.options.out, failure.log)}`,
      failure.output,
    );
  }
  return effects.filter(({ inherits }) => inherits).map(({ profile }) => profile);
}

function write(
  { project, options, sandbox, emit }: Pick<Run, 'project' | 'options' | 'sandbox' | 'emit'>,
  variant: Variant,
  edited: Manifest,
  heirs: string[],
): void {
  const { manifest, members } = project;
  const sources = editedSources(sandbox.snapshot, project.root, variant.attributes);
  const setting =
    edited === manifest
      ? []
      : [{ path: manifest.path, before: manifest.bytes, after: edited.bytes }];
  const changed = rewriteAll([...setting, ...sources]);
  if (changed) throw refusal(`${changed} changed during the sweep.`, 'Run again.');

  const text = [
    setting.length > 0 && `Wrote ${settingTable(options.profile)} in ${manifest.path}.`,
    setting.length > 0 &&
      'workspace' in manifest.table &&
      `This is the workspace root, so all members are affected: ${listed(members.map(({ name }) => name))}.`,
    heirs.length > 0 && `These profiles inherit it: ${listed(heirs)}.`,
    sources.length > 0 && `Wrote the attributes in ${listed(sources.map(({ path }) => path))}.`,
  ];
  emit({ kind: 'outcome', text: text.filter(Boolean).join(' ') });
}

const figures = ({ strategy, gas, bytecodeL2Gas, contracts, tests }: Row): Applied['after'] => ({
  strategy,
  gas,
  bytecodeL2Gas,
  contracts,
  tests,
});

export interface Winner {
  readonly variant: Variant;
  readonly row: Row;
}

export function winnerOf(report: Report, goal: Goal): Winner | undefined {
  const row = rowOf(report, report.best[goal]);
  return row && { variant: atStrategy(row.strategy), row };
}

async function proveAndWrite(
  run: Run,
  tuned: Tuned,
  goal: Goal,
  winner: Winner,
): Promise<Applied | undefined> {
  const { report } = tuned;
  const current = rowOf(report, report.current);
  if (!current) return undefined;
  const fits = current.status === 'ok';
  const cost = (row: Row): bigint => costOf(row, goal, report.calls);
  if (fits && cost(current) <= cost(winner.row)) {
    const text = `Nothing was written: the current setting, ${current.strategy}, already has the lowest ${goal} cost.`;
    run.emit({ kind: 'outcome', text });
    return undefined;
  }

  const manifest = editedManifest(run, winner.variant);
  const [proof, heirs] = await Promise.all([
    prove(run, tuned, winner, manifest),
    proveOtherProfiles(run, winner.variant, manifest),
  ]);
  if (goal === 'gas' && fits && cost(proof) > cost(current) && !run.options.force) {
    throw refusal(
      `with all code at ${proof.strategy}, the tests take ${grouped(proof.gas ?? 0)} gas, more than today's ${grouped(current.gas ?? 0)}.`,
      'Sweep with --scope project, or pass --force if only the tuned contracts matter.',
    );
  }
  run.signal.throwIfAborted();
  write(run, winner.variant, manifest, heirs);
  return { before: figures(current), after: figures(proof) };
}

/** A refusal comes back beside the report, which is worth having all the same. */
export interface Applying {
  readonly report: Report;
  readonly refusal?: TuneError;
}

/** If it was asked for, proves the winner and writes it, unless the current setting does as well. */
export async function apply(run: Run, tuned: Tuned, winner: Winner | undefined): Promise<Applying> {
  const [{ report }, goal] = [tuned, run.options.apply];
  if (!goal || !winner) return { report };
  try {
    const applied = await proveAndWrite(run, tuned, goal, winner);
    return { report: applied ? { ...report, applied } : report };
  } catch (error) {
    if (error instanceof TuneError) return { report, refusal: error };
    throw error;
  }
}
