import { TuneError, usageError } from '../core/errors.ts';
import { unique } from '../core/lists.ts';
import type { ScarbOptions, ProfileChoice } from '../core/options.ts';
import { listed } from '../core/text.ts';
import type { Member, Project } from '../toolchain/scarb/project.ts';
import type { Settings } from './values.ts';

function requireKnown(kind: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  throw new TuneError(
    'unknown-name',
    `There is no ${kind} "${name}".`,
    known.length > 0
      ? `Use one of ${listed(known, 20)}.`
      : `The project has none, so leave it out.`,
  );
}

/** As in Scarb, a name may end in `*`. */
function membersNamed(specs: readonly string[], { members }: Project): Member[] {
  return specs.flatMap((spec) => {
    const matching = members.filter(({ name }) =>
      spec.endsWith('*') ? name.startsWith(spec.slice(0, -1)) : name === spec,
    );
    if (matching.length === 0)
      requireKnown(
        'package',
        spec,
        members.map(({ name }) => name),
      );
    return matching;
  });
}

function selectedMembers(
  settings: Settings,
  project: Project,
  excluded: readonly Member[],
): Member[] {
  const { members, folder, root } = project;
  const everywhere = settings.workspace === true || folder === root;
  const chosen = settings.package?.length
    ? membersNamed(settings.package, project)
    : members.filter((member) => everywhere || member.root === folder);
  const selected = members.filter(
    (member) => chosen.includes(member) && !excluded.includes(member),
  );
  if (selected.length === 0)
    throw usageError('No package is selected.', 'Exclude fewer, or add a member to the workspace.');
  return selected;
}

/** The profile that these settings ask for, if any. */
export function profileIn({ profile, release, dev }: Settings): string | undefined {
  if (release) return 'release';
  return dev ? 'dev' : profile;
}

/** The profile, members and features, each checked against what the project has. */
export function selectionOf(
  settings: Settings,
  project: Project,
  { profile, reason }: ProfileChoice,
): ScarbOptions {
  if (!project.profiles.includes(profile)) {
    throw new TuneError(
      'unknown-name',
      `There is no profile "${profile}", but ${reason}.`,
      `Use one of ${listed(project.profiles, 20)}, with --profile.`,
    );
  }
  const excluded = membersNamed(settings.exclude ?? [], project);
  const members = selectedMembers(settings, project, excluded);
  const named = unique(settings.features ?? []).sort();
  for (const feature of named)
    requireKnown('feature', feature, unique(members.flatMap(({ features }) => features)));
  return {
    profile,
    packages: members.map(({ name }) => name),
    excluded: excluded.map(({ name }) => name),
    features: {
      named,
      all: settings['all-features'] ?? false,
      noDefault: settings['no-default-features'] ?? false,
    },
  };
}
