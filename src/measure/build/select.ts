import { namedIn, nameOf, namesOf } from '../../core/classes.ts';
import { unique, uniqueBy } from '../../core/lists.ts';
import type { ContractClass } from '../../core/measurement.ts';
import type { BuildOptions } from './build.ts';

/** The options that build the classes with these names. One member is enough for each class. */
export function selectClasses(
  current: readonly ContractClass[],
  classes: readonly string[],
): BuildOptions {
  const members = unique(uniqueBy(namedIn(current, classes), nameOf).map(({ member }) => member));
  return { only: { members, classes }, names: namesOf(current) };
}
