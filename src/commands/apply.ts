import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { TuneError } from '../core/errors.ts';
import { type Applied, type Goal, type Report, type Row, rowOf } from '../core/report.ts';
import { costOf } from '../core/sweep/ranking.ts';
import { listed } from '../core/text.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { requireWritable, rewriteAll } from '../files/write.ts';
import type { Measurer } from '../measure/measurer/measurer.ts';
import type { Run } from '../measure/run.ts';
import { editedSources } from '../sandbox/set-up.ts';
import { setStrategy, settingTable } from '../toolchain/manifest/edit.ts';
import { type Manifest, parseManifest } from '../toolchain/manifest/read.ts';
import { isBuildInput } from '../toolchain/sources.ts';
import {
  proveManifest,
  proveOtherFeatures,
  proveOtherProfiles,
  proveWinner,
  refusal,
  requireGain,
  type Winner,
} from './apply-proof.ts';

/** What can stop an apply and is known before the sweep. */
export async function requireApplicable({ profileSettings, options, project }: Run): Promise<void> {
  if (profileSettings.current === 'avoid' && profileSettings.needsAvoid && !options.force) {
    throw refusal(
      `the ${options.profile} profile has coverage or debugger settings, which need its inlining-strategy to stay "avoid".`,
      'Tune the profile that you deploy, with --profile, or pass --force.',
    );
  }
  await requireWritable(
    dirname(realpathSync(project.manifest.path)),
    'Make it writable, or sweep without applying.',
  );
}

/** The root manifest as an apply of this variant leaves it. */
export function editedManifest(
  { project, options, profileSettings }: Run,
  { strategy }: Variant,
): Manifest {
  const { path, bytes } = project.manifest;
  if (strategy === profileSettings.current) return project.manifest;
  return parseManifest(path, Buffer.from(setStrategy(bytes.toString(), options.profile, strategy)));
}

async function write(
  { project, options, sandbox, signal, emit }: Run,
  variant: Variant,
  edited: Manifest,
  heirs: string[],
): Promise<void> {
  const { manifest, members } = project;
  const sources = editedSources(sandbox.snapshot, project.root, variant.attributes);
  const setting =
    edited === manifest
      ? []
      : [{ path: manifest.path, before: manifest.bytes, after: edited.bytes }];
  const files = [...setting, ...sources];
  // The proof was of the sources as they were.
  const saved = [
    ...(await sandbox.snapshot.changedSources()),
    ...sandbox.savedInputs().filter((path) => isBuildInput(path, sandbox.snapshot.facts)),
  ];
  const other = saved.find((path) => !files.some((file) => file.path === path));
  signal.throwIfAborted();
  const changed = other ?? rewriteAll(files);
  if (changed) throw refusal(`${changed} changed during the run.`, 'Run again.');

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

export function winnerOf(report: Report, goal: Goal): Winner | undefined {
  const row = rowOf(report, report.best[goal]);
  return row && { variant: atStrategy(row.strategy), row };
}

async function proveAndWrite(
  run: Run,
  measurer: Measurer,
  report: Report,
  goal: Goal,
  winner: Winner,
): Promise<Applied | undefined> {
  const current = rowOf(report, report.current);
  if (!current) return undefined;
  const fits = current.status === 'ok';
  const cost = (row: Row): bigint => costOf(row, goal, report);
  if (fits && cost(current) <= cost(winner.row)) {
    const text = `Nothing was written: the current setting, ${current.strategy}, already has the lowest ${goal} cost.`;
    run.emit({ kind: 'outcome', text });
    return undefined;
  }

  const manifest = editedManifest(run, winner.variant);
  await proveManifest(run, winner.variant, manifest);
  const [proof, heirs] = await Promise.all([
    proveWinner(run, measurer, report, winner),
    proveOtherProfiles(run, winner.variant, manifest),
    proveOtherFeatures(run, atStrategy(report.current), winner.variant),
  ]);
  if (!run.options.force) requireGain(report, goal, current, proof);
  await write(run, winner.variant, manifest, heirs);
  // The report's schema keeps only the figures of these rows.
  return { before: current, after: proof };
}

/** A refusal comes back beside the report, which is worth having all the same. */
export interface ApplyResult {
  readonly report: Report;
  readonly refusal?: TuneError;
}

/** If it was asked for, proves the winner and writes it, unless the current setting does as well. */
export async function apply(
  run: Run,
  measurer: Measurer,
  report: Report,
  winner: Winner | undefined,
): Promise<ApplyResult> {
  const goal = run.options.apply;
  if (!goal || !winner) return { report };
  try {
    const applied = await proveAndWrite(run, measurer, report, goal, winner);
    return { report: applied ? { ...report, applied } : report };
  } catch (error) {
    if (error instanceof TuneError) return { report, refusal: error };
    throw error;
  }
}
