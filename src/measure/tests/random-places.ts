import { join, relative } from 'node:path';
import { memoized } from '../../core/lists.ts';
import type { LeftOut } from '../../core/measurement.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { placesCalling } from '../../toolchain/cairo/call-places.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import { CHEATCODES } from '../../toolchain/snforge/test-program.ts';
import { filesIn } from '../../toolchain/tree.ts';

const MOST_PLACES = 10;

/** Adds to each test that draws a random value the lines of the workspace that call that cheatcode. */
export function withRandomPlaces(
  { project, sandbox: { snapshot } }: { project: Project; sandbox: Sandbox },
  tests: readonly LeftOut[],
): LeftOut[] {
  const placesOf = memoized((cheatcode: string) => {
    const sources = filesIn(snapshot.copied).filter((path) => path.endsWith('.cairo'));
    const files = sources.map((path) => relative(project.root, path)).sort();
    const copyOf = (file: string): string => join(snapshot.prefix, project.root, file);
    return placesCalling(cheatcode, files, copyOf).slice(0, MOST_PLACES);
  });
  return tests.map((test) => {
    const cheatcode = [...CHEATCODES.random, ...CHEATCODES.fuzzerArgument].find(
      (name) => test.kind === 'unrepeatable' && test.cause.includes(name),
    );
    return cheatcode ? { ...test, places: placesOf(cheatcode) } : test;
  });
}
