import { isDeepStrictEqual } from 'node:util';
import { lastSegment } from '../../core/names.ts';
import { listed } from '../../core/text.ts';
import type { Variant } from '../../core/variant.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import { resolveIn } from '../../sandbox/resolve.ts';
import { throwIfMachineFault } from '../../toolchain/failure.ts';
import type { Manifest } from '../../toolchain/manifest/read.ts';
import { metadataArgs } from '../../toolchain/scarb/commands.ts';
import { scarbBuilder } from '../build/scarb-build.ts';
import type { Run } from '../run.ts';
import { withoutShortcuts } from '../shortcuts/shortcut.ts';
import { buildLibraries } from './library-hashes.ts';

/** snforge tests with the first of these by default, and sncast declares from the second. */
const USUAL_PROFILES = ['dev', 'release'];

/** These settings change no felt of a class. */
const CHANGES_NO_CLASS = /replace_ids|debug_info|allow_warnings/;

/** The compiler's settings that can change a class. Undefined if the profile does not resolve. */
async function settingsOf({ project, options, sandbox }: Run, profile: string, manifest: Manifest) {
  const resolved = await sandbox.copies.run(
    { priority: PRIORITY.contracts, profile, manifest },
    (copy) =>
      resolveIn(copy, project.scarb.path, metadataArgs({ ...options, profile }, project.members)),
  );
  if (!resolved.ok) return undefined;
  return resolved.value.metadata.compilation_units.map(({ compiler_config: config }) =>
    Object.entries(config ?? {}).filter(([name]) => !CHANGES_NO_CLASS.test(name)),
  );
}

/**
 * The constants hold the hashes of the measured profile. Gives the warning for a usual profile that builds
 * other libraries. `variant` has the right hashes, and `manifest` is the root manifest with its strategy.
 */
export async function otherProfileWarning(
  run: Run,
  variant: Variant,
  manifest: Manifest,
): Promise<string | undefined> {
  const { project, options, sandbox, libraryHashes } = run;
  const constants = libraryHashes.constantsAt(variant);
  if (constants.length === 0) return undefined;
  const measured = await settingsOf(run, options.profile, manifest);
  const differing: string[] = [];
  const libraries = new Set<string>();
  for (const profile of USUAL_PROFILES.filter((one) => one !== options.profile)) {
    if (measured && isDeepStrictEqual(measured, await settingsOf(run, profile, manifest))) continue;
    const build = scarbBuilder(
      sandbox,
      project.scarb.path,
      { ...options, profile },
      withoutShortcuts,
    );
    const order = { variant, manifest, profile, priority: PRIORITY.contracts };
    const built = await buildLibraries(run, build, order, constants);
    if (!built.ok) throwIfMachineFault(`The build of the ${profile} profile`, built.failure);
    const stale = built.ok ? built.value.filter(({ isStale }) => isStale) : [];
    if (stale.length > 0) differing.push(profile);
    for (const { path } of stale) libraries.add(lastSegment(path));
  }
  if (differing.length === 0) return undefined;
  const flag = options.profile === 'release' ? '--release' : `--profile ${options.profile}`;
  return `${listed([...libraries])} has another class hash under ${differing.join(' and ')}, where the calls of it fail. Declare from the ${options.profile} profile, and test with \`snforge test ${flag}\`.`;
}
