import type { Emit } from '../../core/events.ts';
import type { Outcome } from '../../core/measurement.ts';
import type { Sandbox, SandboxRequest } from '../../sandbox/sandbox.ts';
import type { BuiltContracts, ContractBuild } from '../contract-build.ts';
import type { TestBuild, TestBuildOrder } from '../tests/build.ts';
import type { TestOrder } from '../tests/link-artifacts.ts';
import type { TestResults } from '../tests/results.ts';
import type { TestTools } from '../tests/runner.ts';

type Step<Order, Result> = (order: Order) => Promise<Outcome<Result>>;

/**
 * Does a step in a quicker way, mostly by passing a changed order to `next`. It calls `take` when
 * the result will rest on what it did.
 */
type Hook<Order, Result> = (
  order: Order,
  next: Step<Order, Result>,
  take: () => void,
) => Promise<Outcome<Result>>;

/** A quicker way through one step. Without it, that step is done as plain Scarb and snforge do. */
export interface Shortcut {
  readonly name: string;
  /** What it builds is compared with an ordinary build, in `confirm.ts`. */
  readonly buildContracts?: Hook<ContractBuild, BuiltContracts>;
  /** It checks by itself that the build will do. */
  readonly buildTests?: Hook<TestBuildOrder, TestBuild>;
  /** Before it is used, it has to give the current setting's gas, in `tests/variant-runs.ts`. */
  readonly runTests?: Hook<TestOrder, TestResults>;
}

/** What a shortcut is made from. */
export interface ShortcutContext extends Pick<
  SandboxRequest,
  'project' | 'options' | 'env' | 'emit'
> {
  readonly sandbox: Pick<Sandbox, 'newFolder' | 'snapshot'>;
  readonly tools: TestTools | undefined;
  /** Whether enough variants will be built to repay some preparing, and the check. */
  readonly manyVariants: boolean;
}

/** An outcome, and the shortcuts that it rests on. */
export type Quick<Result> = Outcome<Result> & {
  readonly shortcuts: readonly string[];
  /** The step failed with these, and was done again the ordinary way. */
  readonly abandoned?: readonly string[];
};

/** The shortcuts of one run, less those that have proved wrong. */
export interface Shortcuts {
  readonly through: <Order, Result>(
    hookOf: (shortcut: Shortcut) => Hook<Order, Result> | undefined,
    ordinary: Step<Order, Result>,
    order: Order,
  ) => Promise<Quick<Result>>;
  /** Whether some shortcut that is still in use has this hook. */
  readonly offers: (hook: Exclude<keyof Shortcut, 'name'>) => boolean;
  readonly trusts: (names: readonly string[]) => boolean;
  readonly drop: (names: readonly string[], warning: string) => void;
  /** The names of those that were taken, and not dropped. */
  readonly used: () => string[];
}

export function openShortcuts(all: readonly Shortcut[], emit: Emit): Shortcuts {
  const [used, dropped] = [new Set<string>(), new Set<string>()];
  return {
    async through(hookOf, ordinary, order) {
      const taken: string[] = [];
      const quickly = all
        .filter(({ name }) => !dropped.has(name))
        .reduceRight<typeof ordinary>((next, shortcut) => {
          const hook = hookOf(shortcut);
          return hook ? (inner) => hook(inner, next, () => taken.push(shortcut.name)) : next;
        }, ordinary);
      const outcome = await quickly(order);
      // The shortcut itself may be what failed, so only the ordinary way can fail a row.
      if (!outcome.ok && taken.length > 0 && outcome.failure.status !== 'timed-out')
        return { ...(await ordinary(order)), shortcuts: [], abandoned: taken };
      for (const name of taken) used.add(name);
      return { ...outcome, shortcuts: taken };
    },
    offers: (hook) => all.some((shortcut) => shortcut[hook] && !dropped.has(shortcut.name)),
    trusts: (names) => !names.some((name) => dropped.has(name)),
    drop(names, warning) {
      for (const name of names) dropped.add(name);
      emit({ kind: 'warning', text: warning });
    },
    used: () => [...used].filter((name) => !dropped.has(name)).sort(),
  };
}
