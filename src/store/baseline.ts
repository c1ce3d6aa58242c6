import { existsSync } from 'node:fs';
import { TuneError, usageError } from '../core/errors.ts';
import { type Baseline, BASELINE_FORMAT, baselineSchema } from '../core/gate/baseline.ts';
import { MIB } from '../files/read.ts';
import { NewerFormat, readStored } from './json.ts';

async function readBaseline(path: string, update: string): Promise<Baseline> {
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

/** `update` is the command that writes a baseline, which an error advises. */
export interface BaselineFile {
  readonly read: (update: string) => Promise<Baseline>;
  /**
   * The baseline that an update builds on. A damaged one may be replaced, but only by a run that
   * measures everything; a newer one never may.
   */
  readonly readForUpdate: (measuresAll: boolean, update: string) => Promise<Baseline | undefined>;
  /** The profile that the baseline was measured in. Undefined for a missing or damaged one, which `read` reports. */
  readonly profile: () => Promise<string | undefined>;
}

/** A valid baseline is read only once, so its profile and its figures belong together. */
export function openBaselineFile(path: string): BaselineFile {
  let baseline: Baseline | undefined;
  const read = async (update: string) => (baseline ??= await readBaseline(path, update));
  return {
    read,
    async readForUpdate(measuresAll, update) {
      if (!existsSync(path)) return undefined;
      try {
        return await read(update);
      } catch (error) {
        if (!(error instanceof TuneError) || error instanceof NewerFormat) throw error;
        if (measuresAll) return undefined;
        throw usageError(
          error.message,
          'This run selects only some tests, so repair the file or delete it first.',
        );
      }
    },
    async profile() {
      try {
        return (await read('')).profile;
      } catch (error) {
        if (error instanceof TuneError) return undefined;
        throw error;
      }
    },
  };
}
