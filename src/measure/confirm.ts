import { allAmong } from '../core/classes.ts';
import { unique } from '../core/lists.ts';
import type { ContractClass, Measurement } from '../core/measurement.ts';
import { describeVariant, type Variant } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { allMembers, type Current } from './current.ts';
import type { Measure, Needs } from './measure.ts';
import type { Shortcuts } from './shortcuts/shortcut.ts';

/** An ordinary build gave other classes than one with these shortcuts. */
export interface WrongShortcut {
  readonly kind: 'wrong shortcut';
  readonly shortcuts: readonly string[];
  readonly variant: Variant;
}

export type Checked<T> = { readonly kind: 'confirmed'; readonly value: T } | WrongShortcut;

export const confirmed = <T>(value: T): Checked<T> => ({ kind: 'confirmed', value });

/** `quick` with the classes of `ordinary`, which is of the same variant and took no shortcut. */
export function compareBuilds(quick: Measurement, ordinary: Measurement): Checked<Measurement> {
  const { variant, shortcuts } = quick;
  // What failed may be a contract that the quick build left out, or the machine.
  if (ordinary.classes.length === 0 && ordinary.failure)
    return confirmed({ ...quick, failure: ordinary.failure });
  if (shortcuts.length > 0 && !allAmong(quick.classes, ordinary.classes))
    return { kind: 'wrong shortcut', shortcuts, variant };
  return confirmed({ ...quick, classes: ordinary.classes, shortcuts: [] });
}

/** Holds a measurement against a cold build of these members, and adds the classes that it lacked. */
export async function confirm(
  measure: Measure,
  quick: Measurement,
  classes: Pick<Needs, 'members' | 'known'>,
): Promise<Checked<Measurement>> {
  const job = { task: 'confirming build', priority: PRIORITY.confirming } as const;
  return compareBuilds(quick, await measure(quick.variant, { ...classes, job, shortcuts: false }));
}

/** Holds one measurement against a cold build for each shortcut that none of the `checked` ones took. */
export async function checkSamples(
  measure: Measure,
  all: readonly Measurement[],
  checked: readonly Measurement[],
  known: readonly ContractClass[],
): Promise<WrongShortcut | undefined> {
  const tried = new Set(checked.flatMap(({ shortcuts }) => shortcuts));
  const samples = all.filter(({ shortcuts, inferred }) => {
    if (inferred || shortcuts.every((name) => tried.has(name))) return false;
    for (const name of shortcuts) tried.add(name);
    return true;
  });
  const outcomes = await Promise.all(
    samples.map((quick) =>
      confirm(measure, quick, {
        known,
        members: unique(quick.classes.map(({ member }) => member)),
      }),
    ),
  );
  return outcomes.find((outcome) => outcome.kind === 'wrong shortcut');
}

/**
 * The one place that handles a wrong shortcut: it is dropped, and the work is done again. All that
 * was measured without it is in the cache, so only what used it is repeated.
 */
export async function untilConfirmed<T>(
  shortcuts: Pick<Shortcuts, 'drop'>,
  work: () => Promise<Checked<T>>,
): Promise<T> {
  const outcome = await work();
  if (outcome.kind === 'confirmed') return outcome.value;
  shortcuts.drop(
    outcome.shortcuts,
    `At ${describeVariant(outcome.variant)}, an ordinary build gives other classes than one with ${outcome.shortcuts.join(' and ')}. The affected results are measured again with ordinary builds.`,
  );
  return untilConfirmed(shortcuts, work);
}

/** The project as an apply would leave it: all of its code at the variant, with no shortcut. */
export const proofNeeds = (project: Pick<Project, 'members'>, current: Current): Needs => ({
  known: current.classes,
  members: allMembers(project),
  gas: { current, varies: 'all code' },
  job: { task: 'confirming build', priority: PRIORITY.confirming },
  shortcuts: false,
});
