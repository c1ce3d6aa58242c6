import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { plainRun } from '../support/plain.ts';

const RANDOM = ['uneven::tests::random_argument', 'uneven::tests::random_felt'];
const { tests } = await plainRun('uneven', { args: ['--skip=random'] });

describe('gas that does not repeat (REPLAY)', () => {
  test('a random test is named with its cause, and is in no row', async () => {
    const { report, row, stderr } = await openCase('uneven').sweep('--release --thresholds 0');
    expect(row('default').tests).toEqual(tests);
    expect(row(0).tests.map(({ name }) => name)).toEqual(tests.map(({ name }) => name));
    expect(report.leftOut).toMatchObject(RANDOM.map((name) => ({ name, kind: 'unrepeatable' })));
    expect(stderr).toMatch(/random_argument .*generate_arg[^]*random_felt .*generate_random_felt/);
  });

  test('fuzz tests run on one thread, apart from the others', async () => {
    const c = openCase('uneven');
    await c.tune('check --update --release --max-threads 3');
    const threads = c
      .work()
      .testRuns.flatMap(({ args }) => args.filter((arg) => arg.includes('threads')));
    expect(threads.sort()).toEqual(['--max-threads=1', '--max-threads=3']);
  });

  test('the gate leaves a random test out, even where an older baseline holds it', async () => {
    const c = openCase('uneven');
    await c.tune('check --update --release');
    const baseline = JSON.parse(c.read('scarb-tune.baseline.json'));
    expect(baseline.tests).toMatchObject(tests);
    baseline.tests.push({ name: RANDOM[1], gas: 1 });
    c.write({ 'scarb-tune.baseline.json': JSON.stringify(baseline) });
    expect(await c.tune('check --strict --release')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/Not compared:[^]*random_felt .*generate_random_felt/),
    });
  });

  test('a misspelt case is offered its right name', async () => {
    const { stderr } = await openCase('uneven').tune('--release --thresholds 0 steady_mnay');
    expect(stderr).toContain('nearest are uneven::tests::steady_many');
  });
});
