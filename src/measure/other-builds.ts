import { isDeepStrictEqual } from 'node:util';
import type { Job } from '../core/events.ts';
import { unique } from '../core/lists.ts';
import { type Failure, type Outcome, succeeded } from '../core/measurement.ts';
import type { Features } from '../core/options.ts';
import { atStrategy, editedFiles, type Variant } from '../core/variant.ts';
import { exitedWith } from '../process/run.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import { resolveIn } from '../sandbox/resolve.ts';
import type { SetUp } from '../sandbox/set-up.ts';
import { diagnose } from '../toolchain/failure.ts';
import type { Manifest } from '../toolchain/manifest/read.ts';
import { buildArgs, metadataArgs, type Selection } from '../toolchain/scarb/commands.ts';
import { strategyOf } from '../toolchain/scarb/profile-settings.ts';
import type { Run } from './run.ts';

export interface ProfileEffect {
  readonly profile: string;
  /** The profile takes its strategy from the profile that is edited. */
  readonly inherits: boolean;
  /** Why the profile would no longer build, or why that could not be found out. */
  readonly failure?: Failure;
}

const priority = PRIORITY.contracts;

/** Why this build fails after the edit. Undefined if it passes, or if the project fails it without the edit too. */
async function newFailure(
  { project, sandbox }: Run,
  { task, selection }: { task: Job['task']; selection: Selection },
  before: SetUp,
  after: SetUp,
): Promise<Failure | undefined> {
  const build = (setUp: SetUp): Promise<Outcome<null>> =>
    sandbox.copies.run({ task, priority, profile: selection.profile, ...setUp }, async (copy) => {
      const finished = await copy.exec(
        project.scarb.path,
        buildArgs('all', selection, project.members),
      );
      return exitedWith(finished, 0) ? succeeded(null) : copy.fail(diagnose('sierra', finished));
    });
  const edited = await build(after);
  if (edited.ok) return undefined;
  const unedited = await build(before);
  if (unedited.ok) return edited.failure;
  const { blame } = unedited.failure;
  if (blame === 'machine') return unedited.failure;
  return blame === 'project' ? undefined : edited.failure;
}

/** The feature sets to try: each feature alone, all of them, the default ones and none, but not the set that was measured. */
function otherFeatureSets({ project, options }: Run): Features[] {
  const names = unique(project.members.flatMap(({ features }) => features));
  const usual = { named: [], all: false, noDefault: false };
  const sets: Features[] = [
    usual,
    ...names.filter((name) => name !== 'default').map((name) => ({ ...usual, named: [name] })),
    ...(names.length > 1 ? [{ ...usual, all: true }] : []),
    ...(names.includes('default') ? [{ ...usual, noDefault: true }] : []),
  ];
  return sets.filter((features) => !isDeepStrictEqual(features, options.features));
}

/** A function that is only called here can be recursive under a feature, and then takes no `always`. */
export async function findBrokenFeatures(run: Run, before: Variant, after: Variant) {
  const sets = editedFiles(after).length > 0 ? otherFeatureSets(run) : [];
  const broken = await Promise.all(
    sets.map(async (features) => {
      const build = { task: 'other features', selection: { ...run.options, features } } as const;
      const failure = await newFailure(run, build, { variant: before }, { variant: after });
      return failure && { features, failure };
    }),
  );
  return broken.find((one) => one !== undefined);
}

/** What an edit does to each of the manifest's other profiles. Only the profiles that it changes are built. */
export function tryOtherProfiles(
  run: Run,
  variant: Variant,
  edited: Manifest,
): Promise<ProfileEffect[]> {
  const { project, options, sandbox } = run;
  const { scarb, members } = project;

  async function effectOn(profile: string): Promise<ProfileEffect> {
    const selection = { ...options, profile };
    const resolve = (manifest: Manifest) =>
      sandbox.copies.run({ priority, profile, manifest }, (copy) =>
        resolveIn(copy, scarb.path, metadataArgs(selection, members)),
      );

    const [before, after] = [await resolve(project.manifest), await resolve(edited)];
    if (!before.ok) {
      const isBroken = before.failure.blame === 'project';
      return { profile, inherits: false, ...(!isBroken && { failure: before.failure }) };
    }
    if (!after.ok) return { profile, inherits: true, failure: after.failure };
    const [was, is] = [strategyOf(before.value.metadata), strategyOf(after.value.metadata)];
    const inherits = was !== is;
    if (!inherits && editedFiles(variant).length === 0) return { profile, inherits };
    const failure = await newFailure(
      run,
      { task: 'other profile', selection },
      { manifest: project.manifest, variant: atStrategy(was ?? 'default') },
      { manifest: edited, variant: { ...variant, strategy: is ?? 'default' } },
    );
    return { profile, inherits, failure };
  }

  // Scarb's own two profiles inherit from none.
  const isReached = (profile: string): boolean =>
    profile !== options.profile &&
    (editedFiles(variant).length > 0 || !['dev', 'release'].includes(profile));
  return Promise.all(project.profiles.filter(isReached).map(effectOn));
}
