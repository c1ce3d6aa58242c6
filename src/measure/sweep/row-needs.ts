import { sizesOf } from '../../core/classes.ts';
import { withExemptions } from '../../core/limits.ts';
import type { ContractSize } from '../../core/measurement.ts';
import type { LimitOptions, SearchOptions } from '../../core/options.ts';
import { shouldDeferOthers } from '../../core/sweep/deferral.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import type { Current } from '../current.ts';
import type { Needs } from '../measure.ts';
import type { Tuning } from '../tuning.ts';

/** What each row of a sweep measures. Other classes are measured only for the winners. */
export function rowNeeds(
  current: Current,
  { scope, tuned, notDeployable, exempt, members }: Tuning,
  project: Pick<Project, 'members'>,
  options: SearchOptions & LimitOptions,
): Needs {
  const built = current.classes.filter(({ member }) => members.includes(member));
  const sizes = withExemptions(sizesOf(built), exempt);
  const isTuned = ({ path }: ContractSize): boolean => tuned.includes(path);
  const [member, ...more] = project.members.filter(({ name }) => members.includes(name));
  const tunedAlone =
    scope === 'contracts' &&
    member?.contractTargets.length === 1 &&
    more.length === 0 &&
    !member.hasBuildScript &&
    shouldDeferOthers(
      sizes.filter(isTuned),
      sizes.filter((size) => !isTuned(size)),
      options,
    );
  return {
    known: current.classes,
    members,
    only: tunedAlone ? tuned : undefined,
    gas: {
      current,
      varies: scope === 'project' ? 'all code' : tuned,
      testOnly: notDeployable,
      entryPoints: true,
    },
    shortcuts: true,
  };
}
