import { namedIn } from '../../../core/classes.ts';
import { succeeded } from '../../../core/measurement.ts';
import { listed } from '../../../core/text.ts';
import { fileNamed } from '../../build/files.ts';
import type { ClassSwap, TestBuild, TestBuildOrder } from '../../tests/build.ts';
import { type ClassMatch, matchClasses } from '../../tests/match-classes.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut } from '../shortcut.ts';

/** Why the deployable classes cannot stand in for the test build's. Undefined if they can. */
function whyNotSwappable({ differing, testOnly }: ClassMatch): string | undefined {
  if (testOnly.length > 0) return `${listed(testOnly)} exists only in tests`;
  if (differing.length === 0) return undefined;
  return `the test build compiles ${listed(differing)} differently from the deployable build (test-only code in a contract does that)`;
}

/**
 * The tests are built once, and each variant's deployable classes are put into that build. This
 * holds if each test class is the same as a deployable one, which is checked at the current setting.
 */
export function oneTestBuild({ emit }: ShortcutContext): Shortcut<TestBuildOrder, TestBuild> {
  const matches = new Map<string, Promise<ClassMatch>>();

  async function matchAndTell(swap: ClassSwap): Promise<ClassMatch> {
    const match = await matchClasses(swap);
    const reason = whyNotSwappable(match);
    if (reason !== undefined) {
      const text = `The tests are built again for each threshold, which is slower, because ${reason}.`;
      emit({ kind: 'note', text });
    }
    return match;
  }

  return {
    name: 'one test build',
    async run(order, next, markUsed) {
      const { swap } = order;
      if (!swap) return next(order);
      const key = swap.contracts.map(({ sierra }) => sierra).join();
      const matching = matches.get(key) ?? matchAndTell(swap);
      matches.set(key, matching);
      const match = await matching;
      if (whyNotSwappable(match) !== undefined) return next(order);

      markUsed();
      const files = new Map(swap.build.files);
      for (const [file, name] of match.names)
        for (const { sierra } of namedIn(swap.deployable.classes, [name]))
          files.set(file, fileNamed(swap.deployable.files, sierra));
      return succeeded({ ...swap.build, files });
    },
  };
}
