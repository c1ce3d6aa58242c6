// The runs that people make every day, on a copy of a project in which one line is then edited.
import { appendFileSync, cpSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { sum } from '../src/core/lists.ts';
import { runOurs } from './ours.ts';
import { BIN } from './stage.ts';
import { timed } from './timed.ts';

interface Work {
  /** An empty folder. */
  scratch: string;
  /** The source that gets a line more, from the project's root. */
  edited: string;
  profile: string;
  /** The arguments of a sweep with one test. */
  sweep: string[];
}

/** One turn: each figure that is compared with another is taken right beside it. */
export async function repeatedRuns(source: string, { scratch, edited, profile, sweep }: Work) {
  const project = join(scratch, 'project');
  cpSync(source, project, { recursive: true, filter: (path) => path !== join(source, 'target') });
  let edits = 0;
  const edit = () =>
    appendFileSync(join(project, edited), `pub const EDIT_${(edits += 1)}: u8 = 1;\n`);
  const tune = (...args: string[]) =>
    timed(project, process.execPath, [BIN, ...args, `--profile=${profile}`]);
  const plain = async () =>
    (await timed(project, 'scarb', [`--profile=${profile}`, 'build'])).seconds +
    (await timed(project, 'snforge', ['test', `--profile=${profile}`])).seconds;

  await plain();
  await tune('check', '--update', '--size-only');
  edit();
  const check = { plain: await plain(), ours: (await tune('check')).seconds };

  const cache = join(scratch, 'cache');
  const cold = await runOurs(project, sweep, cache);
  edit();
  const again = await runOurs(project, sweep, cache);

  const suite = await runOurs(project, [`--profile=${profile}`]);
  const floor = suite.floor + (suite.stages.tests ?? 0) / availableParallelism();
  return {
    'check after an edit, s': check.ours,
    'scarb build && snforge test after it, s': check.plain,
    'check against those': check.ours / check.plain,
    'A cold sweep with one test, s': cold.seconds,
    'That sweep after an edit, s': again.seconds,
    'After an edit against cold': again.seconds / cold.seconds,
    'Tests in the whole suite': suite.tests,
    'A sweep of the whole suite, s': suite.seconds,
    'Of its job time, in test runs, %':
      (100 * (suite.stages.tests ?? 0)) / sum(Object.values(suite.stages)),
    'That sweep against its floor, with test runs': suite.seconds / floor,
    'Peak memory of our own process, MB':
      Math.max(cold.ownPeak, again.ownPeak, suite.ownPeak) / 1e6,
  };
}
