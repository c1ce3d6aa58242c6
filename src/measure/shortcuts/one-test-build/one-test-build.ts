import { unique } from '../../../core/lists.ts';
import { listed } from '../../../core/text.ts';
import type { Shortcut } from '../shortcut.ts';

/**
 * The tests are built once, and each variant's deployable classes are put into that build. It holds
 * if each test class is the same as a deployable one, which is checked at the current setting.
 */
export const oneTestBuild: Shortcut = {
  name: 'one test build',
  standIns(testClasses, deployable) {
    const standIns: Record<string, string> = {};
    const [differing, testOnly]: [string[], string[]] = [[], []];
    for (const { path, sierra, hash } of testClasses) {
      const built = deployable.filter((other) => other.path === path);
      const same = built.find((other) => other.hash === hash);
      if (same) standIns[sierra] = same.size.path;
      else (built.length > 0 ? differing : testOnly).push(path);
    }
    if (testOnly.length > 0)
      return { obstacle: `${listed(unique(testOnly))} exists only in tests` };
    if (differing.length === 0) return { standIns };
    return {
      obstacle: `the test build compiles ${listed(unique(differing).sort())} to another class than the deployable build, as #[cfg(test)] code in a contract does`,
    };
  },
};
