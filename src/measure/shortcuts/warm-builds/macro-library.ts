import { readFileSync } from 'node:fs';
import { machine, platform } from 'node:os';
import { join } from 'node:path';
import type { Env } from '../../../core/options.ts';
import { homeOf, namesIn } from '../../../files/paths.ts';
import { type Metadata, rustMacros, type Unit } from '../../../toolchain/scarb/metadata.ts';

/** The shared library that Scarb loads for a Rust macro. */
export interface Library {
  readonly path: string;
  readonly prebuilt: boolean;
}

const filesIn = (folder: string): string[] => namesIn(folder).map((name) => join(folder, name));

function scarbCache(env: Env): string {
  const home = homeOf(env);
  if (env.SCARB_CACHE) return env.SCARB_CACHE;
  if (platform() === 'darwin') return join(home, 'Library/Caches/com.swmansion.scarb');
  return join(env.XDG_CACHE_HOME || join(home, '.cache'), 'scarb');
}

/** Undefined for a plugin that is built in, or not compiled yet. A wrong guess costs only speed. */
export function findLibrary(
  id: string,
  unit: Unit,
  metadata: Metadata,
  env: Env,
): Library | undefined {
  const plugin = unit.cairo_plugins.find(
    ({ component_dependency_id }) => component_dependency_id === id,
  );
  const macro = rustMacros(metadata).find((other) => other.id === plugin?.package);
  if (!macro) return undefined;
  const suffix = platform() === 'darwin' ? '.dylib' : '.so';
  const cpu = machine().replace('arm64', 'aarch64');

  const shipped = filesIn(join(macro.root, 'target/scarb/cairo-plugin')).find(
    (file) => file.endsWith(suffix) && file.includes(`_${cpu}-`) && !file.includes('-musl.'),
  );
  if (shipped && plugin?.prebuilt_allowed) return { path: shipped, prebuilt: true };

  // Beside each library, Cargo lists the sources that it came from.
  const listing = filesIn(join(scarbCache(env), 'plugins/proc_macro'))
    .flatMap(filesIn)
    .flatMap((version) => filesIn(join(version, 'target/release')))
    .find((file) => file.endsWith('.d') && readFileSync(file, 'utf8').includes(`${macro.root}/`));
  return listing === undefined
    ? undefined
    : { path: listing.replace(/\.d$/, suffix), prebuilt: false };
}
