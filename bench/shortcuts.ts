// The same sweep with each shortcut off in turn.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { describeWork, runOurs, sweepArgs } from './ours.ts';
import { inTurns } from './turns.ts';

export async function withoutEachShortcut(project: string, scratch: string, options) {
  const args = [...sweepArgs(options), `--out=${join(scratch, 'out')}`];
  let toolchain;
  const figures = await inTurns(options.runs, async () => {
    const all = await runOurs(project, args);
    toolchain = all.toolchain;
    const turn = { 'With all shortcuts, s': all.seconds };
    for (const name of options.shortcuts?.split(',') ?? all.shortcuts) {
      const off = name.split('+');
      const without = await runOurs(project, args, { SCARB_TUNE_SHORTCUTS_OFF: off.join() });
      if (!isDeepStrictEqual(without.results, all.results))
        throw new Error(`The figures differ without ${name}`);
      turn[`Saved by ${off.join(' and ')}, %`] = 100 * (1 - all.seconds / without.seconds);
    }
    return turn;
  });
  return { work: describeWork(options, toolchain), figures };
}
