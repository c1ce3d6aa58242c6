import { type Env, type Options, plannedBuilds } from '../../../core/options.ts';
import type { Tool } from '../../../toolchain/open-tool.ts';
import { withDebugInfo } from '../../../toolchain/scarb/debug-info.ts';
import { has } from '../../../toolchain/versions.ts';
import type { Shortcut } from '../shortcut.ts';
import { shareBlobs } from './blobs.ts';

/** Fewer do not repay the writing of the blobs, and the ordinary build that checks them. */
const FEWEST_BUILDS = 4;

const NAME = 'warm builds';

/** Each build reads the crates that an earlier one compiled, whatever its strategy was. */
export function warmBuilds(
  newFolder: (name: string) => string,
  scarb: Tool,
  options: Parameters<typeof plannedBuilds>[0] & Pick<Options, 'explain'>,
  env: Env,
): Shortcut | undefined {
  const pays = !options.explain && plannedBuilds(options) >= FEWEST_BUILDS;
  if (!pays || !has('scarb', scarb.version, 'incremental')) return undefined;
  const seed = shareBlobs(newFolder('blobs'), scarb, env);
  return {
    name: NAME,
    async compile(build, next) {
      const blobs = await seed({
        ...build,
        units: build.debugInfo ? build.units.map(withDebugInfo) : build.units,
        strategy: build.variant.strategy,
        folder: build.copy.artifacts,
        prefix: build.copy.prefix,
      });
      if (!blobs) return next(build);
      const shortcuts = blobs.reused ? [...build.shortcuts, NAME] : build.shortcuts;
      const outcome = await next({ ...build, incremental: true, shortcuts });
      if (outcome.ok) await blobs.keep();
      return outcome;
    },
  };
}
