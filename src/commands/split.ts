import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { contractPathOf, nameOf } from '../core/classes.ts';
import { unmatchedNames } from '../core/explain/move-rules.ts';
import { splitCalls } from '../core/explain/split-calls.ts';
import { hasFailed, SPLIT_PATCH, type SplitReport } from '../core/explain/split-report.ts';
import { leftOutWarnings } from '../core/left-out.ts';
import { findBreaches } from '../core/limits.ts';
import { once, uniqueBy } from '../core/lists.ts';
import { REPORT_FORMAT } from '../core/report.ts';
import { atStrategy, editedFiles, type Variant } from '../core/variant.ts';
import { openMeasurer } from '../measure/measurer/measurer.ts';
import { findSierraCompiler } from '../measure/read-functions.ts';
import type { Run } from '../measure/run.ts';
import { otherProfileWarning } from '../measure/split/other-profiles.ts';
import {
  splitContract,
  type SplitStart,
  type TooLargeClass,
} from '../measure/split/split-contract.ts';
import type { Patched } from '../measure/split/try-plan.ts';
import { editedSources } from '../sandbox/set-up.ts';
import { MANIFEST, parseManifest } from '../toolchain/manifest/read.ts';
import { codeAt } from './class-code.ts';
import { currentError, requireCurrent } from './current-failure.ts';
import { patchFor } from './patch.ts';
import { inRun, type Session } from './session.ts';
import { withWrittenHashes } from './split-hashes.ts';

export interface SplitResult {
  readonly report: SplitReport;
  /** The text to save at `report.patch.path`. Empty if there is no patch. */
  readonly patch: string;
}

const NO_PATCH = 'No patch was saved';

/** Builds and tests the project as it stands. A test that fails today cannot prove anything, and is left out. */
async function measureToday(run: Run): ReturnType<SplitStart['measured']> {
  if (!run.options.sizeOnly && !run.sandbox.snapshot.facts.hasTests)
    return { reason: 'the project has no tests' };
  const measurer = requireCurrent(run, await openMeasurer(run, { tests: { skipFailing: true } }));
  const { variant, tests, classes } = measurer.current;
  const suite = await tests;
  if (!suite.ok && suite.failure.blame !== 'project') throw currentError(run, suite.failure);
  if (!suite.ok) return { reason: `the tests do not run today: ${suite.failure.cause}` };
  const failing = suite.value.leftOut.filter(({ kind }) => kind === 'failing');
  for (const text of leftOutWarnings(failing)) run.emit({ kind: 'warning', text });
  return { measurer, patched: { variant, classes } };
}

async function findTooLarge(run: Run): Promise<TooLargeClass[]> {
  const { options, profileSettings } = run;
  const { classes, code: all } = await codeAt(run, profileSettings.current);
  for (const text of unmatchedNames(all, options)) run.emit({ kind: 'warning', text });
  const tooLarge = all.flatMap((code) => {
    const [breach] = findBreaches([code.size], options.limits, options.headroom);
    const built = classes.find((one) => nameOf(one) === code.size.path);
    return breach && built ? { built, code, breach } : [];
  });
  // Two targets can build one contract. A split is checked on the classes of both.
  return uniqueBy(tooLarge, ({ built }) => built.path);
}

/** Splits each contract that is too large, on top of the splits before it. */
async function splitEach(run: Run, today: Variant) {
  const start = once(() => measureToday(run));
  const outcomes = [];
  let patched: Patched | undefined;
  for (const target of await findTooLarge(run)) {
    const before = patched;
    const result = await splitContract(run, target, {
      variant: before?.variant ?? today,
      measured: async () => ({ ...(await start()), ...(before && { patched: before }) }),
    });
    outcomes.push(result.outcome);
    patched = result.patched ?? before;
  }

  const tested = patched?.tested;
  const contracts: SplitReport['contracts'] = outcomes.map((outcome) => {
    if (outcome.status === 'failed') return outcome;
    const moved = outcome.libraries.flatMap(({ moves }) => moves.map(({ name }) => name));
    const path = contractPathOf(outcome.before.path);
    return { ...outcome, calls: tested?.seesCalls ? splitCalls(path, moved, tested) : null };
  });
  return { contracts, variant: patched?.variant ?? today, provedBy: tested?.tests ?? null };
}

async function splitProject(run: Run): Promise<SplitResult> {
  const { project, options, profileSettings, sandbox } = run;
  const today = atStrategy(profileSettings.current);
  const { contracts, variant: split, provedBy } = await splitEach(run, today);
  const earlier = await withWrittenHashes(run, today, NO_PATCH);
  const { variant } = hasFailed({ contracts })
    ? { variant: today }
    : await withWrittenHashes(run, split, NO_PATCH);

  // Git does not patch a file through a link.
  const files = editedSources(sandbox.snapshot, project.root, variant).map((file) => ({
    ...file,
    path: realpathSync(file.path),
  }));
  const { text, folder } = patchFor(project.root, files);
  const rootText = variant.texts?.[MANIFEST];
  const manifest =
    rootText === undefined
      ? project.manifest
      : parseManifest(project.manifest.path, Buffer.from(rootText));
  const warning = text ? await otherProfileWarning(run, variant, manifest) : undefined;
  const report: SplitReport = {
    format: REPORT_FORMAT,
    project: project.name,
    toolchain: run.versions,
    profile: options.profile,
    strategy: profileSettings.current,
    arguments: [...options.arguments.sweep],
    contracts,
    refreshed: earlier.libraries
      .filter(({ isStale }) => isStale && text)
      .map(({ path, constant, hash }) => ({ library: path, constant, classHash: hash })),
    provedBy,
    warnings: warning === undefined ? [] : [warning],
    patch: text
      ? { path: join(options.out, SPLIT_PATCH), folder, files: editedFiles(variant) }
      : null,
  };
  return { report, patch: text };
}

/** `scarb-tune --split`: moves entry points into library classes in a copy, and refreshes stale class hashes. */
export async function split(session: Session): Promise<SplitResult> {
  const chosenTools = { sierraCompiler: await findSierraCompiler(session) };
  return inRun(session, { chosenTools }, splitProject);
}
