import { type Failure, type Outcome, succeeded } from '../core/measurement.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { exitedWith } from '../process/run.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import { resolveIn } from '../sandbox/resolve.ts';
import { diagnose } from '../toolchain/failure.ts';
import type { Manifest } from '../toolchain/manifest/read.ts';
import { buildArgs, metadataArgs } from '../toolchain/scarb/commands.ts';
import { strategyOf } from '../toolchain/scarb/conditions.ts';
import type { Run } from './run.ts';

export interface ProfileEffect {
  readonly profile: string;
  /** It takes its strategy from the profile that is edited. */
  readonly inherits: boolean;
  /** Why it would no longer build. */
  readonly failure?: Failure;
}

/** What an edit does to each of the manifest's other profiles. Only those that it changes are built. */
export function tryOtherProfiles(
  { project, options, sandbox }: Pick<Run, 'project' | 'options' | 'sandbox'>,
  variant: Variant,
  edited: Manifest,
): Promise<ProfileEffect[]> {
  const { scarb, members } = project;
  const priority = PRIORITY.contracts;

  async function effectOn(profile: string): Promise<ProfileEffect> {
    const selection = { ...options, profile };
    const resolve = (manifest: Manifest) =>
      sandbox.copies.run({ priority, profile, manifest }, (copy) =>
        resolveIn(copy, scarb.path, metadataArgs(selection, members)),
      );
    const build = (manifest: Manifest, at: Variant): Promise<Outcome<null>> =>
      sandbox.copies.run(
        { task: 'other profile', priority, profile, manifest, variant: at },
        async (copy) => {
          const finished = await copy.exec(scarb.path, buildArgs('all', selection, members));
          return exitedWith(finished, 0)
            ? succeeded(null)
            : copy.fail(diagnose('sierra', finished));
        },
      );

    const [before, after] = [await resolve(project.manifest), await resolve(edited)];
    if (!before.ok) return { profile, inherits: false };
    if (!after.ok) return { profile, inherits: true, failure: after.failure };
    const [was, is] = [strategyOf(before.value.metadata), strategyOf(after.value.metadata)];
    const inherits = was !== is;
    if (!inherits && variant.attributes.length === 0) return { profile, inherits };
    const built = await build(edited, { ...variant, strategy: is ?? 'default' });
    if (built.ok || !(await build(project.manifest, atStrategy(was ?? 'default'))).ok)
      return { profile, inherits };
    return { profile, inherits, failure: built.failure };
  }

  // Scarb's own two profiles inherit from none.
  const isReached = (profile: string): boolean =>
    profile !== options.profile &&
    (variant.attributes.length > 0 || !['dev', 'release'].includes(profile));
  return Promise.all(project.profiles.filter(isReached).map(effectOn));
}
