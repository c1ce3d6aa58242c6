// `scarb-tune check` against `scarb build && snforge test`, on a copy of the project.
import { appendFileSync, cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BIN } from './stage.ts';
import { timed } from './timed.ts';
import { inTurns } from './turns.ts';

export async function timeGate(source: string, scratch: string, { profile, edit, runs }) {
  const project = join(scratch, 'project');
  cpSync(source, project, { recursive: true, filter: (path) => path !== join(source, 'target') });
  const secondsOf = async (file: string, ...args: string[]) =>
    (await timed(project, file, args)).seconds;
  const check = (...args: string[]) =>
    secondsOf(process.execPath, BIN, 'check', '--no-cache', `--profile=${profile}`, ...args);
  const plain = async () =>
    (await secondsOf('scarb', `--profile=${profile}`, 'build')) +
    (await secondsOf('snforge', 'test', `--profile=${profile}`));

  await check('--update');
  const figures = await inTurns(runs, async (run) => {
    for (const folder of ['target', '.snfoundry_cache'])
      rmSync(join(project, folder), { recursive: true, force: true });
    const cold = await plain();
    appendFileSync(join(project, edit), `pub const EDIT_${run}: u8 = 1;\n`);
    // The gate keeps no build, so it does the same work in both cases.
    const ours = await check();
    const afterEdit = await plain();
    return {
      'scarb-tune check, s': ours,
      'scarb build and snforge test, cold as in CI, s': cold,
      'check against those': ours / cold,
      'scarb build and snforge test after an edit, s': afterEdit,
      'check against those after an edit': ours / afterEdit,
    };
  });
  const { tests, toolchain } = JSON.parse(
    readFileSync(join(project, 'scarb-tune.baseline.json'), 'utf8'),
  );
  const work = `${tests.length} tests in the ${profile} profile, on Scarb ${toolchain.scarb} and snforge ${toolchain.snforge}`;
  return { work, figures };
}
