import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { serveNode } from '../support/node.ts';
import { plainRun } from '../support/plain.ts';
import { serve } from '../support/serve.ts';

const LINE = '--release --thresholds 0';
const short = (tests) => tests.map(({ name }) => name.replace('failing::tests::', ''));
/** A node's address is no part of a recorded call, so its state is told by a variable that is. */
const down = async () => ({
  env: {
    FIXTURE_NODE: await serve((_, response) => response.writeHead(503).end()),
    FIXTURE_STATE: 'down',
  },
});
const up = async () => ({ env: { FIXTURE_NODE: await serveNode() } });

describe('tests that fail as the project stands (REPLAY)', () => {
  test('are all named with their causes, forks too, and the printed command sweeps the rest', async () => {
    const c = openCase('failing');
    const node = await down();
    const { exitCode, stderr } = await c.tune(LINE, node);
    expect(exitCode).toBe(3);
    expect(stderr).toMatch(/\| failing::tests::at_a_block: its fork cannot be used/);
    expect(stderr).toMatch(/\| failing::tests::at_the_tip: its fork cannot be used/);
    expect(stderr).toMatch(/\| failing::tests::borrows: Class with hash \S+bad is not declared/);
    expect(stderr).toMatch(/\| failing::tests::grinds: .*nothing from nothing/);

    const { report, row } = await c.sweep(/`scarb-tune (.*--skip-failing)`/.exec(stderr)[1], node);
    const plain = await plainRun('failing', {
      args: ['grinds_well'],
      env: { FIXTURE_NODE: 'http://127.0.0.1' },
    });
    expect(row('default').tests).toEqual(plain.tests);
    expect([row(0).status, short(row(0).tests)]).toEqual(['ok', ['grinds_well']]);
    expect(short(report.leftOut)).toEqual(['at_a_block', 'at_the_tip', 'borrows', 'grinds']);
  });

  test('--skip-failing stops where no test is left', async () => {
    const { exitCode, stderr } = await openCase('failing').tune(
      `${LINE} --skip-failing borrows`,
      await down(),
    );
    expect([exitCode, stderr.includes('Every selected test fails')]).toEqual([3, true]);
  });

  test('a fork at a pinned block counts; one at the latest block is named, and nothing is cached', async () => {
    const c = openCase('failing');
    const node = await up();
    const { row, stderr } = await c.sweep(`${LINE} --skip-failing`, node);
    expect(short(row(0).tests)).toEqual(['at_a_block', 'grinds_well']);
    expect(stderr).toMatch(/at_the_tip .*its gas changes over time/);
    const { testRuns } = c.work();
    await c.sweep(`${LINE} --skip-failing`, node);
    expect(c.work().testRuns).toHaveLength(testRuns.length);
  });

  test("a baseline's test whose node is down neither passes nor fails the gate", async () => {
    const c = openCase('failing');
    await c.tune('check --update --release --skip-failing', await up());
    expect(await c.tune('check --release --skip-failing', await down())).toMatchObject({
      exitCode: 3,
      stderr: expect.stringContaining('The node of failing::tests::at_a_block did not answer'),
    });
  });

  test('flags of the test script that the run lacks are pointed out', async () => {
    const c = openCase('counter');
    c.append(
      'Scarb.toml',
      `\n[scripts]\ntest = "snforge test -x --max-n-steps=9 -F 'a,b' && echo --release"\n`,
    );
    const { stderr } = await c.tune('--dry-run');
    expect(stderr).toContain('passes --max-n-steps 9 --features a,b to snforge');
    expect((await c.tune('--dry-run --max-n-steps 9 --all-features')).stderr).not.toContain(
      'test script',
    );
  });
});
