import { remove } from '../../../files/temp.ts';
import { has } from '../../../toolchain/versions.ts';
import type { BuiltContracts, ScarbCall } from '../../build/scarb-build.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut } from '../shortcut.ts';
import { shareBlobs } from './blobs.ts';
import { withDebugInfo } from './fingerprint.ts';

/** Each build reads the crates that an earlier one compiled, whatever its strategy was. */
export function warmBuilds({
  project: { scarb },
  sandbox,
  env,
  manyVariants,
}: ShortcutContext): Shortcut<ScarbCall, BuiltContracts> | undefined {
  if (!manyVariants || !has('scarb', scarb.version, 'incremental')) return undefined;
  const seed = shareBlobs(sandbox.newFolder('blobs'), scarb, env);
  return {
    name: 'warm builds',
    async run(build, next, markUsed) {
      const blobs = await seed({
        ...build,
        units: build.debugInfo ? build.units.map(withDebugInfo) : build.units,
        strategy: build.variant.strategy,
        folder: build.copy.artifacts,
        prefix: build.copy.prefix,
      });
      if (!blobs) return next(build);
      if (blobs.reused) markUsed();
      const outcome = await next({ ...build, incremental: true });
      // The ordinary build that follows a failure must not find the blobs.
      if (outcome.ok) await blobs.keep();
      else remove(build.copy.artifacts);
      return outcome;
    },
  };
}
