import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { TuneError } from '../core/errors.ts';
import { type Applied, type Goal, type Report, type Row, rowOf } from '../core/report.ts';
import { costOf } from '../core/sweep/ranking.ts';
import { listed } from '../core/text.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { requireWritable, rewriteAll } from '../files/write.ts';
import { suiteOf } from '../measure/measurer/current.ts';
import type { Run } from '../measure/run.ts';
import { editedSources } from '../sandbox/set-up.ts';
import { setStrategy, settingTable } from '../toolchain/manifest/edit.ts';
import { type Manifest, parseManifest } from '../toolchain/manifest/read.ts';
import { isBuildInput } from '../toolchain/sources.ts';
import {
  proofRefusal,
  provedRow,
  proveManifest,
  proveOtherFeatures,
  proveOtherProfiles,
  refusal,
  requireGain,
  type Searched,
  type Winner,
} from './apply-proof.ts';
import { requireAccountsTested, slowBuildWarning } from './apply-tests.ts';

/** What can stop an apply and is known before the sweep. */
export async function requireApplicable({ profileSettings, options, project }: Run): Promise<void> {
  if (project.scarb.missesPin) {
    throw refusal(
      `Scarb ${project.scarb.version} is not the version that the project pins, and another compiler can have another winner.`,
      'Get the pinned version with `scarb-tune setup`, or change the pin.',
    );
  }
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
  const sources = editedSources(sandbox.snapshot, project.root, variant);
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

/** Builds and tests the whole workspace with the change. Gives the proved row, and the profiles that inherit the strategy. */
async function prove(run: Run, searched: Searched, winner: Winner, manifest: Manifest) {
  const { measurer, report } = searched;
  const { current } = measurer;
  const { variant } = winner;
  await proveManifest(run, variant, manifest);
  const [proved, heirs] = await Promise.all([
    measurer.prove(variant),
    proveOtherProfiles(run, variant, manifest),
    proveOtherFeatures(run, atStrategy(report.current), variant),
  ]);
  if (!proved.ok) throw proofRefusal(run, variant, proved.rejection);
  const { row: measured, others } = proved;
  const proof = provedRow(measured, searched, winner);
  requireAccountsTested(run, measurer, measured.classes);

  const suite = await suiteOf(current);
  const builds = others.map(({ before, after }) => ({
    before: before.buildSeconds,
    after: after.buildSeconds,
  }));
  // With a test filter, the search has built fewer tests than the proof.
  if (run.options.tests.length === 0)
    builds.push({ before: Math.max(current.seconds, suite.buildSeconds), after: measured.seconds });
  const text = slowBuildWarning(variant.strategy, builds);
  if (text !== undefined) run.emit({ kind: 'warning', text });
  return { proof, heirs };
}

/** Gets the search's report before the proof starts, since that can take minutes. */
export type BeforeProof = (report: Report) => Promise<void>;

async function proveAndWrite(
  run: Run,
  searched: Searched,
  goal: Goal,
  winner: Winner,
  beforeProof: BeforeProof | undefined,
): Promise<Applied | undefined> {
  const { report } = searched;
  const current = rowOf(report, report.current);
  if (!current) return undefined;
  const fits = current.status === 'ok';
  const cost = (row: Row): bigint => costOf(row, goal, report);
  if (fits && cost(current) <= cost(winner.row)) {
    const text = `Nothing was written: the current setting, ${current.strategy}, already has the lowest ${goal} cost.`;
    run.emit({ kind: 'outcome', text });
    return undefined;
  }

  await beforeProof?.(report);
  const manifest = editedManifest(run, winner.variant);
  const { proof, heirs } = await prove(run, searched, winner, manifest);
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
  searched: Searched,
  winner: Winner | undefined,
  beforeProof?: BeforeProof,
): Promise<ApplyResult> {
  const { report } = searched;
  const goal = run.options.apply;
  if (!goal || !winner) return { report };
  try {
    const applied = await proveAndWrite(run, searched, goal, winner, beforeProof);
    return { report: applied ? { ...report, applied } : report };
  } catch (error) {
    if (error instanceof TuneError) return { report, refusal: error };
    throw error;
  }
}
