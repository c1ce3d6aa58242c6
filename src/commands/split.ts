import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { nameOf } from '../core/classes.ts';
import { unmatchedNames } from '../core/explain/move-rules.ts';
import { hasFailed, SPLIT_PATCH, type SplitReport } from '../core/explain/split-report.ts';
import { findBreaches } from '../core/limits.ts';
import { uniqueBy } from '../core/lists.ts';
import { REPORT_FORMAT } from '../core/report.ts';
import { findSierraCompiler } from '../measure/read-functions.ts';
import type { Run } from '../measure/run.ts';
import { splitContract } from '../measure/split/split-contract.ts';
import type { Patched } from '../measure/split/try-plan.ts';
import { replacedSources } from '../sandbox/set-up.ts';
import { codeAt } from './class-code.ts';
import { patchFor } from './patch.ts';
import { inRun, type Session } from './session.ts';

export interface SplitResult {
  readonly report: SplitReport;
  /** The text to save at `report.patch.path`. Empty if there is no patch. */
  readonly patch: string;
}

async function splitProject(run: Run): Promise<SplitResult> {
  const { project, options, profileSettings, sandbox } = run;
  const { classes, code: all } = await codeAt(run, profileSettings.current);
  for (const text of unmatchedNames(all, options)) run.emit({ kind: 'warning', text });
  const tooLarge = all.flatMap((code) => {
    const [breach] = findBreaches([code.size], options.limits, options.headroom);
    const built = classes.find((one) => nameOf(one) === code.size.path);
    return breach && built ? { built, code, breach } : [];
  });

  const contracts: SplitReport['contracts'] = [];
  let patched: Patched = { files: new Map(), classes };
  // Two targets can build one contract. A split is checked on the classes of both.
  for (const target of uniqueBy(tooLarge, ({ built }) => built.path)) {
    const result = await splitContract(run, target, patched);
    contracts.push(result.outcome);
    patched = result.patched;
  }

  const files = hasFailed({ contracts }) ? [] : replacedSources(sandbox.snapshot, patched.files);
  // Git does not patch a file through a link.
  const real = files.map((file) => ({ ...file, path: realpathSync(file.path) }));
  const { text, folder } = patchFor(project.root, real);
  const report: SplitReport = {
    format: REPORT_FORMAT,
    project: project.name,
    toolchain: run.versions,
    profile: options.profile,
    strategy: profileSettings.current,
    arguments: [...options.arguments.sweep],
    contracts,
    patch: text ? { path: join(options.out, SPLIT_PATCH), folder } : null,
  };
  return { report, patch: text };
}

/** `scarb-tune --split`: moves code into library classes in a copy, until each contract fits. */
export async function split(session: Session): Promise<SplitResult> {
  const chosenTools = { sierraCompiler: await findSierraCompiler(session) };
  return inRun(session, { runsTests: false, chosenTools }, splitProject);
}
