import type { Emit } from '../../core/events.ts';
import type { Outcome } from '../../core/measurement.ts';

/** One of the three steps of measuring: building contracts, building tests, or running tests. */
export type MeasuringStep<Order, Result> = (order: Order) => Promise<Outcome<Result>>;

/** A faster way to do one step. Without it, that step is done the ordinary way. */
export interface Shortcut<Order, Result> {
  readonly name: string;
  /**
   * Does the step, usually by passing a changed order to `next`. Calls `markUsed` if the result
   * will depend on this shortcut.
   */
  readonly run: (
    order: Order,
    next: MeasuringStep<Order, Result>,
    markUsed: () => void,
  ) => Promise<Outcome<Result>>;
}

/** An outcome, and the shortcuts that it depends on. */
export type ShortcutOutcome<Result> = Outcome<Result> & { readonly shortcuts: readonly string[] };

/** Does a step with its shortcuts. `ordinary` is the same step without them. */
export type WithShortcuts<Order, Result> = (
  ordinary: MeasuringStep<Order, Result>,
  order: Order,
) => Promise<ShortcutOutcome<Result>>;

/** Takes the place of a step's shortcuts where none may be used. */
export const withoutShortcuts = async <Order, Result>(
  ordinary: MeasuringStep<Order, Result>,
  order: Order,
): Promise<ShortcutOutcome<Result>> => ({ ...(await ordinary(order)), shortcuts: [] });

/** Knows which shortcuts a run has used, and which it has dropped. */
export interface ShortcutTracker {
  /** Whether a result that was made with these shortcuts may be used. */
  readonly allows: (names: readonly string[]) => boolean;
  readonly drop: (names: readonly string[], warning: string) => void;
  /** The shortcuts that have given the same classes as an ordinary build. */
  readonly checked: Set<string>;
  /** The shortcuts that were used, and not dropped. */
  readonly used: () => string[];
  /** Combines the shortcuts of one step. The first in the list gets the order first. */
  readonly combine: <Order, Result>(
    list: readonly Shortcut<Order, Result>[],
  ) => WithShortcuts<Order, Result>;
}

export function trackShortcuts(isEnabled: (name: string) => boolean, emit: Emit): ShortcutTracker {
  const [used, dropped] = [new Set<string>(), new Set<string>()];
  const isAllowed = (name: string): boolean => isEnabled(name) && !dropped.has(name);
  return {
    allows: (names) => names.every(isAllowed),
    checked: new Set(),
    drop(names, warning) {
      // Checks run side by side, and several can find the same fault.
      if (names.some(isAllowed)) emit({ kind: 'warning', text: warning });
      for (const name of names) dropped.add(name);
    },
    used: () => [...used].filter(isAllowed).sort(),
    combine: (list) => async (ordinary, order) => {
      const shortcuts: string[] = [];
      const step = list
        .filter(({ name }) => isAllowed(name))
        .reduceRight<typeof ordinary>(
          (next, { name, run }) =>
            (inner) =>
              run(inner, next, () => shortcuts.push(name)),
          ordinary,
        );
      const outcome = await step(order);
      // A shortcut may be the cause of a failure, so only the ordinary way can fail a row.
      if (!outcome.ok && shortcuts.length > 0 && outcome.failure.status !== 'timed-out')
        return withoutShortcuts(ordinary, order);
      for (const name of shortcuts) used.add(name);
      return { ...outcome, shortcuts };
    },
  };
}
