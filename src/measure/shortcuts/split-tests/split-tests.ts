import type { Gas } from '../../../core/measurement.ts';
import { selects } from '../../../core/names.ts';
import type { TestOrder } from '../../tests/link-artifacts.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut } from '../shortcut.ts';
import { canSplit, planSplit, splitBuild, type TestParts, withParts } from './parts.ts';

/** Runs each variant's tests as many small programs, in place of a large one. */
export function splitTests(context: ShortcutContext): Shortcut<TestOrder, Gas> | undefined {
  const { options, manyVariants } = context;
  if (!manyVariants || !canSplit(context)) return undefined;
  // Every run that may take a shortcut is of the same tests, in the current setting's build.
  let splitting: Promise<TestParts> | undefined;
  return {
    name: 'split tests',
    async run(order, next, markUsed) {
      const { build, only } = order;
      const isWanted = (name: string): boolean => selects(options, name) && only?.(name) !== false;
      splitting ??= splitBuild(build, planSplit(build, isWanted));
      const split = await splitting;
      if (split.parts.size === 0) return next(order);
      markUsed();
      return next(withParts(order, split));
    },
  };
}
