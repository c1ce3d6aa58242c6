import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { memoized } from '../../core/lists.ts';
import type { Strategy } from '../../core/strategy.ts';
import type { Tool } from '../open-tool.ts';
import { type Fingerprint, fingerprints, hashSources } from './fingerprint.ts';
import type { Metadata, Unit } from './metadata.ts';

/** Versions on which warm builds were compared with cold ones, and gave the same classes. */
const CHECKED = ['2.20.1'];

export const canBuildWarm = ({ version }: Tool): boolean => CHECKED.includes(version);

export interface Build {
  readonly metadata: Metadata;
  readonly units: readonly Unit[];
  readonly strategy: Strategy;
  /** Where the build puts its artifacts. */
  readonly folder: string;
}

export interface Seeded {
  /** Whether the build can read a blob: one of ours, or one that an earlier target of it wrote. */
  readonly reused: boolean;
  /** Keeps the blobs that the finished build has added. */
  readonly keep: () => void;
  /** Leaves every later build cold. */
  readonly abandon: () => void;
}

/** Seeds a build with the blobs at hand, unless they were abandoned. */
export type WarmUp = (build: Build) => Promise<Seeded | undefined>;

const filesOf = (folder: string, { name, id }: Fingerprint) => ({
  blob: join(folder, 'incremental', `${name}-${id}.bin`),
  digest: join(folder, '.fingerprint', `${name}-${id}`, name),
});

/**
 * Scarb's incremental blob of a crate holds the work done before inlining, so it is the same at
 * every strategy, though Scarb files it under each one apart. This files it for the next build.
 * A blob is kept only if Scarb's digest of it is the one we predict; else that crate builds cold.
 */
export function shareBlobs(store: string, scarb: Tool): WarmUp | undefined {
  if (!canBuildWarm(scarb)) return undefined;
  mkdirSync(store, { recursive: true });
  const sources = memoized(hashSources);
  let abandoned = false;

  const cratesOf = async ({ metadata, units, folder }: Build, strategy: Strategy) => {
    const compiler = { metadata, banner: scarb.banner, sources };
    const prints = await Promise.all(units.map((unit) => fingerprints(unit, strategy, compiler)));
    return prints.flat().map((print) => ({ ...print, files: filesOf(folder, print) }));
  };

  return async (build) => {
    if (abandoned) return undefined;
    // Whatever keeps us from predicting, such as a source that cannot be read, costs only speed.
    const [crates = [], neutral = []] = await Promise.all([
      cratesOf(build, build.strategy),
      cratesOf(build, 0),
    ]).catch(() => []);
    const slots = crates.map((crate, index) => ({
      ...crate,
      kept: join(store, neutral[index]?.digest ?? ''),
    }));
    const filled = slots.filter((slot) => existsSync(slot.kept));
    for (const { kept, files, digest } of filled) {
      for (const file of [files.blob, files.digest]) mkdirSync(dirname(file), { recursive: true });
      copyFileSync(kept, files.blob);
      writeFileSync(files.digest, digest);
    }
    return {
      reused: filled.length > 0 || build.units.length > 1,
      keep() {
        for (const { kept, files, digest } of slots) {
          const predicted =
            existsSync(files.digest) && readFileSync(files.digest, 'utf8') === digest;
          if (predicted && existsSync(files.blob) && !existsSync(kept))
            renameSync(files.blob, kept);
        }
      },
      abandon() {
        abandoned = true;
      },
    };
  };
}
