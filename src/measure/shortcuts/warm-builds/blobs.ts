import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { memoized } from '../../../core/lists.ts';
import type { Env } from '../../../core/options.ts';
import type { Strategy } from '../../../core/strategy.ts';
import { isInside } from '../../../files/paths.ts';
import type { Tool } from '../../../toolchain/open-tool.ts';
import type { Metadata, Unit } from '../../../toolchain/scarb/metadata.ts';
import {
  type Fingerprint,
  fingerprints,
  hashSources,
  pluginDigest,
  withDebugInfo,
} from './fingerprint.ts';
import { findLibrary } from './macro-library.ts';

interface BuildToSeed {
  readonly metadata: Metadata;
  readonly units: readonly Unit[];
  readonly strategy: Strategy;
  /** Where the build puts its artifacts. */
  readonly folder: string;
  /** Sources below this folder can change from build to build. */
  readonly prefix: string;
}

interface SharedBlobs {
  /** Whether the build was given a blob. */
  readonly reused: boolean;
  /** Keeps the blobs that the finished build has added. */
  readonly keep: () => Promise<void>;
}

const filesOf = (folder: string, { name, id }: Fingerprint) => ({
  blob: join(folder, 'incremental', `${name}-${id}.bin`),
  digest: join(folder, '.fingerprint', `${name}-${id}`, name),
});

/**
 * Scarb's incremental blob of a crate holds the work done before inlining, so it is the same at
 * every strategy, though Scarb files it under each one apart. This files it for the next build.
 * A blob is kept only if Scarb's digest of it is the one we predict. Otherwise that crate is compiled anew.
 */
export function shareBlobs(
  store: string,
  scarb: Tool,
  env: Env,
): (build: BuildToSeed) => Promise<SharedBlobs | undefined> {
  const sourceHasher = () => memoized((path: string) => hashSources(path, scarb.version));
  const [fixedSources, digests] = [sourceHasher(), new Map<string, Promise<string>>()];
  /** Set once a build has shown that we predict none of this Scarb's digests. */
  let useless = false;

  async function slotsOf({ metadata, units, folder, prefix, strategy }: BuildToSeed) {
    const ownSources = sourceHasher();
    const sources = (path: string) => (isInside(prefix, path) ? ownSources : fixedSources)(path);
    const at = async (setting: Strategy, some: readonly Unit[]) => {
      const prints = some.map((unit) => {
        const plugin = (id: string): Promise<string> => {
          const library = findLibrary(id, unit, metadata, env);
          const key = `${id} ${library?.path ?? ''}`;
          const digest = digests.get(key) ?? pluginDigest(id, library, scarb.version);
          digests.set(key, digest);
          return digest;
        };
        return fingerprints(unit, setting, { metadata, banner: scarb.banner, sources, plugin });
      });
      return (await Promise.all(prints)).flat();
    };
    // A blob is kept under the digest that it would have at one fixed strategy, with debug info.
    const both = Promise.all([at(strategy, units), at(0, units.map(withDebugInfo))]);
    // Whatever keeps us from predicting, such as a source that cannot be read, costs only speed.
    const [crates = [], neutral = []] = await both.catch(() => []);
    return crates.map((crate, index) => ({
      digest: crate.digest,
      files: filesOf(folder, crate),
      kept: join(store, neutral[index]?.digest ?? ''),
    }));
  }

  return async (build) => {
    if (useless) return undefined;
    const slots = await slotsOf(build);
    const filled = slots.filter(({ kept }) => existsSync(kept));
    for (const { kept, files, digest } of filled) {
      for (const file of [files.blob, files.digest]) mkdirSync(dirname(file), { recursive: true });
      copyFileSync(kept, files.blob);
      writeFileSync(files.digest, digest);
    }
    return {
      reused: filled.length > 0,
      async keep() {
        if (filled.length === slots.length) return;
        // Predicted again, since this build may have been the one that compiled a Rust macro.
        const predicted = (await slotsOf(build)).filter(
          ({ files, digest }) =>
            existsSync(files.blob) &&
            existsSync(files.digest) &&
            readFileSync(files.digest, 'utf8') === digest,
        );
        for (const { kept, files } of predicted)
          if (!existsSync(kept)) renameSync(files.blob, kept);
        useless = predicted.length === 0;
      },
    };
  };
}
