import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { apply, type Applying, editedManifest, requireApplicable } from '../../commands/apply.ts';
import { requireBudget, tuneFunctions } from '../../commands/functions.ts';
import { requireOptimizations } from '../../commands/sweep.ts';
import { OUTPUT_FILES } from '../../core/report.ts';
import type { Variant } from '../../core/variant.ts';
import { writeWhole } from '../../files/write.ts';
import { openMeasurer } from '../../measure/measure.ts';
import type { Run } from '../../measure/run.ts';
import { toPatch } from '../../render/patch.ts';
import { editedSources } from '../../sandbox/set-up.ts';
import { openOutput } from '../../store/reports.ts';
import { publish } from '../publish.ts';
import { inRun, type Session } from '../session.ts';

/** With nothing to change there is no patch, and none of an earlier run either. */
async function savePatch(run: Run, variant: Variant): Promise<void> {
  const { manifest, root } = run.project;
  const files = [
    { path: manifest.path, before: manifest.bytes, after: editedManifest(run, variant).bytes },
    ...editedSources(run.sandbox.snapshot, root, variant.attributes),
  ];
  const patch = toPatch(files.map((file) => ({ ...file, file: relative(root, file.path) })));
  const path = join(run.options.out, OUTPUT_FILES.patch);
  if (!patch) {
    rmSync(path, { force: true });
    return;
  }
  await writeWhole(path, patch);
  run.emit({ kind: 'progress', text: `Saved ${path}` });
}

async function tuneAndApply(run: Run): Promise<Applying> {
  requireOptimizations(run);
  if (run.options.apply) await requireApplicable(run);
  const measurer = await openMeasurer(run);
  const { report, winner } = await tuneFunctions(run, measurer);
  await savePatch(run, winner.variant);
  return apply(run, measurer, report, winner.row.status === 'ok' ? winner : undefined);
}

export async function run(session: Session): Promise<number> {
  const { host, options, messenger } = session;
  requireBudget(options);
  await openOutput(options.out);
  const { report, refusal } = await inRun(session, tuneAndApply);
  // The chart is of strategies, and this report has one.
  const code = await publish(report, { ...options, chart: false }, host, messenger);
  if (refusal) throw refusal;
  return code;
}
