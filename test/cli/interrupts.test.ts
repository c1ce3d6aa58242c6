import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { openCase } from '../support/case.ts';
import { hang, hanging, isRunning } from '../support/processes.ts';

const STAGES = {
  'reading the project': ['scarb', 'case $ARGS in *--no-deps*) true ;; *) false ;; esac'],
  resolving: ['scarb', 'case $ARGS in --profile*metadata*) true ;; *) false ;; esac'],
  'a contract build': ['scarb', 'at 50'],
  'a test run': ['snforge', '[ "$1" = test ]'],
  'the proof': ['scarb', 'case $ARGS in *--test*) at 200 ;; *) false ;; esac'],
};

/** Starts an apply, and waits until it hangs at a stage. */
async function stuckAt(c, stage, flags = '') {
  const [tool, condition] = STAGES[stage];
  const file = join(c.home, `pids-${Math.random()}`);
  c.intercept(tool, `${condition} && { ${hang(file)}; }`);
  const run = c.spawn(`--thresholds 0,50,200 --gas ${flags}`.trim());
  return { run, pids: await hanging(file) };
}

describe('interrupts (REPLAY)', () => {
  test.each(
    Object.keys(STAGES).flatMap((stage) => [
      ['SIGINT', stage, 130],
      ['SIGTERM', stage, 143],
    ]),
  )('%s during %s leaves no process and no folder', async (signal, stage, code) => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    const { run, pids } = await stuckAt(c, stage);
    process.kill(run.pid, signal);
    expect((await run).exitCode).toBe(code);
    expect(pids.filter(isRunning)).toEqual([]);
    expect([readdirSync(c.tmp), c.read('Scarb.toml')]).toEqual([[], manifest]);
  });

  test('an interrupted sweep resumes', async () => {
    const c = openCase('example');
    const { run } = await stuckAt(c, 'a contract build', '-j 2');
    let progress = '';
    run.stderr.on('data', (text) => (progress += text));
    await vi.waitUntil(() => progress.includes('[3/4]'), { timeout: 120_000 });
    process.kill(run.pid, 'SIGINT');
    expect((await run).stderr).toContain('Run the same command');

    c.intercept('scarb', '');
    c.work();
    expect((await c.sweep('--thresholds 0,50,200')).report.results).toHaveLength(4);
    expect(c.work().contracts.map(({ strategy }) => strategy)).toEqual(['50']);
  });

  test('a killed run leaves nothing, and the next run removes what a power cut left', async () => {
    const c = openCase('example');
    const live = await stuckAt(c, 'a contract build', '--no-cache');
    const [kept] = readdirSync(c.tmp);
    expect(statSync(join(c.tmp, kept)).mode & 0o777).toBe(0o700);

    const dead = await stuckAt(c, 'a contract build', '--no-cache');
    process.kill(dead.run.pid, 'SIGKILL');
    await dead.run;
    await expect
      .poll(() => [...dead.pids.filter(isRunning), ...readdirSync(c.tmp)], { timeout: 30_000 })
      .toEqual([kept]);
    mkdirSync(join(c.tmp, kept.replace(`-${live.run.pid}-`, `-${dead.run.pid}-`)));

    await c.tune('--dry-run');
    expect(readdirSync(c.tmp)).toEqual([kept]);
    process.kill(live.run.pid, 'SIGTERM');
    await live.run;
  });

  test.each(['stdout', 'stderr'])('a closed %s ends the run as SIGPIPE would', async (stream) => {
    const c = openCase('example');
    const run = c.spawn('--thresholds 50', { all: false });
    run[stream].destroy();
    expect([(await run).exitCode, readdirSync(c.tmp)]).toEqual([141, []]);
  });
});
