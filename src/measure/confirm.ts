import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { nameClasses, nameOf, sizesOf } from '../core/classes.ts';
import { inBackground, uniqueBy } from '../core/lists.ts';
import {
  type ContractClass,
  contractClassSchema,
  type Measurement,
  type Outcome,
  succeeded,
} from '../core/measurement.ts';
import type { Strategy } from '../core/strategy.ts';
import { sortedBy } from '../core/text.ts';
import type { Variant } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import type { Member } from '../toolchain/scarb/project.ts';
import type { Entries } from './cache.ts';
import type { ContractBuilder, ContractOrder } from './contract-build.ts';
import { measurementOf, type Tuning } from './tuning.ts';

export interface Confirmer {
  /** Whether an ordinary build gives the same classes. If not, its shortcuts are dropped. */
  readonly holds: (variant: Variant, measurement: Measurement) => Promise<boolean>;
  /**
   * The measurement with every contract of the workspace, all as ordinary builds give them. Nothing
   * if it does not hold: then all variants are to be measured again, which repeats only what must be.
   */
  readonly confirm: (
    variant: Variant,
    measurement: Measurement,
  ) => Promise<Measurement | undefined>;
  /** Starts the builds that `confirm` would need, and judges nothing. */
  readonly buildAhead: (variant: Variant, measurement: Measurement) => void;
}

type Classes = Outcome<readonly ContractClass[]>;

export function openConfirmer(
  contracts: ContractBuilder,
  cache: Entries,
  tuning: Tuning,
  current: Strategy,
): Confirmer {
  const started = new Map<string, Promise<Classes>>();

  async function buildAfresh(key: unknown, order: ContractOrder): Promise<Classes> {
    const known = cache.get(key, z.array(contractClassSchema));
    if (known) return succeeded(known);
    const outcome = await contracts.build(order);
    if (!outcome.ok) return outcome;
    cache.set(key, outcome.value.classes);
    return succeeded(outcome.value.classes);
  }

  async function build(
    task: ContractOrder['task'],
    variant: Variant,
    members: readonly Member[],
  ): Promise<Classes> {
    const names = members.map(({ name }) => name);
    if (names.length === 0 || (variant.strategy === current && variant.attributes.length === 0))
      return succeeded(tuning.classes.filter(({ member }) => names.includes(member)));
    const key = JSON.stringify([variant, names]);
    const building =
      started.get(key) ??
      buildAfresh(key, { task, variant, members, priority: PRIORITY.confirming });
    started.set(key, building);
    const outcome = await building;
    return outcome.ok ? succeeded(nameClasses(outcome.value, tuning.classes)) : outcome;
  }

  /** The measurement as an ordinary build of the tuned members gives it. */
  async function rebuilt(variant: Variant, quick: Measurement): Promise<Measurement | undefined> {
    if (quick.shortcuts.length === 0) return quick;
    const outcome = await build('confirming build', variant, tuning.tunedMembers);
    if (!outcome.ok) {
      // What failed may be a contract that the quick build left out, or the machine.
      const blamesShortcut = quick.otherClasses !== undefined && outcome.failure.repeatable;
      if (!blamesShortcut) return { ...quick, failure: outcome.failure };
    } else {
      const { tunedClasses, otherClasses, otherContracts } = measurementOf(
        variant.strategy,
        tuning,
        outcome.value,
      );
      if (
        tunedClasses === quick.tunedClasses &&
        otherClasses === (quick.otherClasses ?? otherClasses)
      )
        return { ...quick, otherClasses, otherContracts, shortcuts: [] };
    }
    contracts.drop(quick.shortcuts, String(variant.strategy));
    return undefined;
  }

  return {
    holds: async (variant, measurement) => (await rebuilt(variant, measurement)) !== undefined,
    buildAhead(variant, { shortcuts }) {
      if (shortcuts.length > 0)
        void inBackground(build('confirming build', variant, tuning.tunedMembers));
      void inBackground(build('other contracts', variant, tuning.otherMembers));
    },
    async confirm(variant, measurement) {
      if (measurement.failure) return measurement;
      const [own, others] = await Promise.all([
        rebuilt(variant, measurement),
        build('other contracts', variant, tuning.otherMembers),
      ]);
      if (!own || own.failure) return own;
      if (!others.ok) return { ...own, failure: others.failure };

      // Another member's class has a name of its own wherever it is not the one that we have.
      const have = [...own.contracts, ...own.otherContracts];
      const added = others.value.map((built) => {
        const same = have.find(({ path }) => path === nameOf(built));
        const differs = same && !isDeepStrictEqual(same, built.size);
        return differs
          ? { ...built, size: { ...built.size, path: `${built.path}@${built.target}` } }
          : built;
      });
      const all = uniqueBy([...have, ...sizesOf(added)], ({ path }) => path);
      return {
        ...own,
        otherContracts: sortedBy(all.slice(own.contracts.length), ({ path }) => path),
      };
    },
  };
}
