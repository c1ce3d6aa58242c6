import { join } from 'node:path';
import { namedIn, nameOf } from '../../../core/classes.ts';
import { unique } from '../../../core/lists.ts';
import { succeeded } from '../../../core/measurement.ts';
import { listed } from '../../../core/text.ts';
import { readSierra } from '../../../toolchain/scarb/classes.ts';
import type { ClassSwap, TestBuild, TestBuildOrder } from '../../tests/build.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut } from '../shortcut.ts';

/** For the file of each test class, the name of the deployable class that is the same. */
type Match = { kind: 'same'; names: Map<string, string> } | { kind: 'differs'; reason: string };

async function matchClasses({ build, contracts, currentClasses }: ClassSwap): Promise<Match> {
  const names = new Map<string, string>();
  const [differing, testOnly]: [string[], string[]] = [[], []];
  for (const { path, sierra } of contracts) {
    const { hash } = await readSierra(join(build.folder, sierra));
    const deployable = currentClasses.filter((built) => built.path === path);
    const same = deployable.find((built) => built.hash === hash);
    if (same) names.set(sierra, nameOf(same));
    else (deployable.length > 0 ? differing : testOnly).push(path);
  }
  if (testOnly.length > 0)
    return { kind: 'differs', reason: `${listed(unique(testOnly))} exists only in tests` };
  if (differing.length === 0) return { kind: 'same', names };
  return {
    kind: 'differs',
    reason: `the test build compiles ${listed(unique(differing).sort())} differently from the deployable build (#[cfg(test)] code in a contract does that)`,
  };
}

/**
 * The tests are built once, and each variant's deployable classes are put into that build. This
 * holds if each test class is the same as a deployable one, which is checked at the current setting.
 */
export function oneTestBuild({ emit }: ShortcutContext): Shortcut<TestBuildOrder, TestBuild> {
  const matches = new Map<string, Promise<Match>>();

  async function matchAndTell(swap: ClassSwap): Promise<Match> {
    const match = await matchClasses(swap);
    if (match.kind === 'differs') {
      const text = `The tests are built again for each threshold, which is slower, because ${match.reason}.`;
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
      if (match.kind === 'differs') return next(order);

      markUsed();
      const files = new Map(swap.build.files);
      for (const [file, name] of match.names)
        for (const { sierra } of namedIn(swap.deployable.classes, [name]))
          files.set(file, join(swap.deployable.folder, sierra));
      return succeeded({ ...swap.build, files });
    },
  };
}
