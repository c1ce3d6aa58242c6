import { existsSync } from 'node:fs';
import { TuneError, usageError } from '../core/errors.ts';
import { type Baseline, BASELINE_FORMAT, baselineSchema } from '../core/gate/baseline.ts';
import { MIB } from '../files/read.ts';
import { NewerFormat, readStored } from './json.ts';

/** `update` is the command that writes one. */
export async function readBaseline(path: string, update: string): Promise<Baseline> {
  const fix = `Write it with \`${update}\`, and commit it.`;
  if (!existsSync(path)) throw new TuneError('no-base', `There is no baseline at ${path}.`, fix);
  const baseline = await readStored(path, {
    name: 'baseline',
    format: BASELINE_FORMAT,
    limit: 32 * MIB,
    schema: baselineSchema,
    fix,
  });
  if (baseline.contracts.length + baseline.tests.length > 0) return baseline;
  throw usageError(`The baseline ${path} is empty: it has no entries.`, fix);
}

/**
 * The baseline that an update builds on. A damaged one may be replaced, but only by a run that
 * measures everything; a newer one never may.
 */
export async function readForUpdate(
  path: string,
  measuresAll: boolean,
  update: string,
): Promise<Baseline | undefined> {
  if (!existsSync(path)) return undefined;
  try {
    return await readBaseline(path, update);
  } catch (error) {
    if (!(error instanceof TuneError) || error instanceof NewerFormat) throw error;
    if (measuresAll) return undefined;
    throw usageError(
      error.message,
      'This run selects only some tests, so repair the file or delete it first.',
    );
  }
}

/** The profile that a baseline was measured in. A missing or damaged one is reported when the gate reads it. */
export async function profileOfBaseline(path: string): Promise<string | undefined> {
  try {
    return (await readBaseline(path, '')).profile;
  } catch (error) {
    if (error instanceof TuneError) return undefined;
    throw error;
  }
}
