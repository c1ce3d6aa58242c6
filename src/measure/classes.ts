import { z } from 'zod';
import { nameClasses, namedIn, samePlace } from '../core/classes.ts';
import { sum, unique } from '../core/lists.ts';
import {
  type ContractClass,
  contractClassSchema,
  type Outcome,
  succeeded,
} from '../core/measurement.ts';
import type { Variant } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import type { Member } from '../toolchain/scarb/project.ts';
import type { BuildContracts } from './contract-build.ts';
import { readsClasses } from './gas.ts';
import type { Needs } from './measure.ts';
import type { Run } from './run.ts';

interface Classes {
  readonly classes: ContractClass[];
  readonly shortcuts: string[];
  /** For each member that was built, what comes before a path of the user's in its debug info. */
  readonly prefixes: ReadonlyMap<string, string>;
  readonly seconds: number;
}

const classesSchema = z.array(contractClassSchema);

/** The paths of the needed contracts of these members, if they have others too. */
function pathsNeeded(
  { known = [], only }: Needs,
  members: readonly Member[],
): string[] | undefined {
  const all = known.filter(({ member }) => members.some(({ name }) => name === member));
  const needed = only ? namedIn(all, only) : all;
  return needed.length < all.length ? unique(needed.map(({ path }) => path)) : undefined;
}

const isNeeded = (built: ContractClass, { known = [], only }: Needs): boolean =>
  !only || namedIn(known, only).some((other) => samePlace(other, built));

/**
 * Gives the function that finds the classes which a variant needs. What an ordinary build has given
 * for a member is kept, and is built again only where the files themselves are read.
 */
export function classBuilder(
  { project, options, cache }: Pick<Run, 'project' | 'options' | 'cache'>,
  buildContracts: BuildContracts,
) {
  /** The selected members are built apart from the rest, which may be much larger. */
  function jobsFor(members: readonly Member[]): Member[][] {
    const selected = members.filter(({ name }) => options.packages.includes(name));
    const others = members.filter((member) => !selected.includes(member));
    return [selected, others].filter((some) => some.length > 0);
  }

  return async (variant: Variant, needs: Needs, into: string): Promise<Outcome<Classes>> => {
    const keyOf = ({ name }: Member): unknown => ['ordinary build', variant, name];
    const readsFiles = async (): Promise<boolean> =>
      Boolean(
        needs.keepIn ?? needs.code ?? (needs.gas && (await readsClasses(variant, needs.gas))),
      );
    const classes: ContractClass[] = [];
    const missing: Member[] = [];
    for (const member of project.members) {
      if (!needs.members.includes(member.name) || member.contractTargets.length === 0) continue;
      const earlier = cache.builds.get(keyOf(member), classesSchema);
      if (earlier && !(await readsFiles())) classes.push(...earlier);
      else missing.push(member);
    }

    const shortcuts: string[] = [];
    const prefixes = new Map<string, string>();
    const { task, priority } = needs.job ?? { task: 'contracts', priority: PRIORITY.contracts };
    const outcomes = await Promise.all(
      jobsFor(missing).map(async (members, index) => {
        const outcome = await buildContracts({
          task: index === 0 ? task : 'other contracts',
          priority,
          timeLimit: needs.timeLimit,
          variant,
          members,
          // So a run's first builds, which have nothing to reuse but each other, are all ordinary.
          quick: needs.shortcuts && index === 0,
          only: pathsNeeded(needs, members),
          debugInfo: needs.code !== undefined,
          into,
        });
        if (!outcome.ok) return outcome;
        shortcuts.push(...outcome.shortcuts);
        for (const member of members) {
          const own = outcome.value.classes.filter((built) => built.member === member.name);
          classes.push(...own);
          prefixes.set(member.name, outcome.value.prefix);
          if (outcome.shortcuts.length === 0) cache.builds.set(keyOf(member), own);
        }
        return outcome;
      }),
    );
    const seconds = sum(outcomes.map((outcome) => (outcome.ok ? outcome.value.seconds : 0)));
    const needed = classes.filter((built) => isNeeded(built, needs));
    return (
      outcomes.find((outcome) => !outcome.ok) ??
      succeeded({ classes: nameClasses(needed, needs.known), shortcuts, prefixes, seconds })
    );
  };
}
