// `scarb-tune` with no flags against `scarb build && snforge test`, on a copy of the project.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { remove } from '../src/files/temp.ts';
import { describeSuite, timePlainTools } from './plain-run.ts';
import { BIN } from './stage.ts';
import { timed } from './timed.ts';
import { inTurns } from './turns.ts';

export async function timeDefaultSweep(source: string, scratch: string, { profile, runs }) {
  const [project, cache] = [join(scratch, 'project'), join(scratch, 'cache')];
  cpSync(source, project, { recursive: true });
  let tests = 0;
  const figures = await inTurns(runs, async () => {
    const plain = await timePlainTools(project, profile);
    tests = plain.tests;
    remove(cache);
    const { seconds, stdout } = await timed(project, process.execPath, [BIN], {
      SCARB_TUNE_CACHE: cache,
      COLUMNS: '80',
    });
    if (!stdout.includes(`${profile} profile`))
      throw new Error(`With no flags, the sweep did not measure ${profile}:\n${stdout}`);
    return {
      'scarb build and snforge test, cold, s': plain.seconds,
      'scarb-tune, nothing cached, s': seconds,
      'Against the plain tools': seconds / plain.seconds,
      'Lines of the answer': stdout.split('\n').length,
    };
  });
  return { work: await describeSuite(project, profile, tests), figures };
}
