import { nameOf, namesOf, sizesOf } from '../../core/classes.ts';
import { withExemptions } from '../../core/limits.ts';
import type { ContractClass, ContractSize } from '../../core/measurement.ts';
import { shouldDeferOthers } from '../../core/sweep/deferral.ts';
import type { Tuning } from '../../core/tuning.ts';
import type { BuildOptions } from '../build/build.ts';
import type { Run } from '../run.ts';

/** The classes that each row of a sweep builds. Other classes are built only for the winners. */
export function rowClasses(
  { project, options }: Run,
  current: readonly ContractClass[],
  { scope, tuned, exempt, members }: Tuning,
): BuildOptions {
  const built = current.filter(({ member }) => members.includes(member));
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
  return { only: { members, ...(tunedAlone && { classes: tuned }) }, names: namesOf(current) };
}

/** The untuned classes that a row leaves out, though it builds their package. */
export function deferredClasses(
  run: Run,
  current: readonly ContractClass[],
  tuning: Tuning,
): string[] {
  if (!rowClasses(run, current, tuning).only?.classes) return [];
  return current
    .filter(({ member }) => tuning.members.includes(member))
    .map(nameOf)
    .filter((name) => !tuning.tuned.includes(name));
}
