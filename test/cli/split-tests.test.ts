import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { committed } from '../support/git.ts';
import { LONG_SUITE, suiteWith } from '../support/long-suite.ts';
import { plainRun } from '../support/plain.ts';

// With one job, it is always the first threshold that checks the parts, as it is on record.
const LINE = '--release --thresholds 0,20,40,default -j 1';

function withLongSuite() {
  const c = openCase('counter');
  c.write(LONG_SUITE);
  return c;
}

/** Runs a piece of shell before each snforge that is given the tests in parts. */
const onParts = (c, script) =>
  c.intercept('snforge', `if ls target/release 2>/dev/null | grep -q part-; then ${script}; fi`);

describe('a long suite (REPLAY)', () => {
  test('runs in parts, with the gas of plain snforge and of --no-fast-path', async () => {
    const c = withLongSuite();
    onParts(c, `ls target/release > ${c.home}/laid-out`);
    const { report, row, stderr } = await c.sweep(LINE);
    expect(stderr).not.toContain('warning');
    const programs = readFileSync(join(c.home, 'laid-out'), 'utf8').match(/\S+\.sierra\.json/g);
    expect(programs.length).toBeGreaterThan(1);
    expect(programs.filter((name) => !name.includes('.part-'))).toEqual([]);

    const steady = (tests) => tests.filter(({ name }) => !name.endsWith('adds_any'));
    const plain = await plainRun('counter', { files: LONG_SUITE });
    expect(steady(row('default').tests)).toEqual(steady(plain.tests));
    expect((await c.sweep(`${LINE} --no-fast-path`)).report).toEqual(report);
  });

  test.each([
    ['give other gas', 'PATH=${PATH#*:} snforge "$@" | sed "s/l2_gas: ~/&1/"; exit', true],
    ['cannot be run', 'exit 2', false],
  ])('runs whole if the parts %s', async (_, script, warns) => {
    const c = withLongSuite();
    const { report } = await c.sweep(`${LINE} --no-cache`);
    onParts(c, script);
    const misled = await c.sweep(LINE);
    expect(misled.stderr.includes('gives other results than one with split tests')).toBe(warns);
    expect(misled.report).toEqual(report);
  });
});

describe('the gate on a long suite (REPLAY)', () => {
  const SUITE = suiteWith(64);
  const GATE = '--release --since HEAD';

  /** A change that makes every test use more gas. */
  function changed() {
    const c = committed('counter', ({ write }) => write(SUITE));
    c.edit('src/lib.cairo', 'self.total.write(', 'self.total.write(0); self.total.write(1 + ');
    c.edit('src/lib.cairo', 'capped(amount)));', 'capped(amount)) - 1);');
    return c;
  }
  const gasChanges = ({ changes }) =>
    changes
      .filter(({ kind, name }) => kind === 'test' && !name.endsWith('adds_any'))
      .map(({ name, before, after }) => ({ name, before, after }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  async function plainChanges(c) {
    const base = await plainRun('counter', { files: SUITE });
    const files = { ...SUITE, 'src/lib.cairo': c.read('src/lib.cairo') };
    const head = await plainRun('counter', { files });
    return base.tests
      .map(({ name, gas }, index) => ({ name, before: gas, after: head.tests[index].gas }))
      .filter(({ name }) => !name.endsWith('adds_any'));
  }

  test('runs both sides in parts, with the gas of plain snforge and the verdict of --no-fast-path', async () => {
    const c = changed();
    const { exitCode, stdout, stderr } = await c.tune(`check ${GATE} --verbose --format json`);
    expect(stderr.match(/^Shortcuts used: split tests$/gm)).toHaveLength(2);
    const gate = { ...JSON.parse(stdout), exitCode };
    expect(gasChanges(gate)).toEqual(await plainChanges(c));

    onParts(c, `touch ${c.home}/split`);
    const whole = await c.gate(`${GATE} --no-fast-path`);
    expect(existsSync(join(c.home, 'split'))).toBe(false);
    expect({ ...whole, accept: null }).toEqual({ ...gate, accept: null });
  });

  const real = 'PATH=${PATH#*:} snforge "$@"';
  const failSecond = String.raw`awk '/32mPASS.*number_2 / { sub(/32mPASS/, "31mFAIL"); failed = 1 } failed && match($0, /[0-9]+ passed, 0 failed/) { sub(/[0-9]+ passed, 0/, (substr($0, RSTART) - 1) " passed, 1") } 1'`;
  test.each([
    ['give other gas', `${real} | sed "s/l2_gas: ~/&1/"; exit`, true],
    ['cannot be run', 'exit 2', false],
    ['are killed', 'kill -KILL $$', false],
    ['fail a test', `${real} | ${failSecond}; exit 1`, false],
  ])('takes the gas from the whole program if the parts %s', async (_, script, warns) => {
    const c = changed();
    onParts(c, script);
    const { stdout, stderr } = await c.tune(`check ${GATE} --format json`);
    expect(stderr.includes('gives other results than one with split tests')).toBe(warns);
    expect(gasChanges(JSON.parse(stdout))).toEqual(await plainChanges(c));
  });

  test('names the tests that a change breaks, and compares the others', async () => {
    const c = changed();
    // The first test of a part, and a later one.
    const broken = ['counter::tests::adds_once', 'counter::tests::number_3'];
    const expected = (await plainChanges(c)).map(({ name }) => name);
    c.edit('src/tests.cairo', 'add(2) == 2', 'add(2) == 3');
    c.edit('src/tests.cairo', /(?<=fn number_3\(\)[^]*?)< 1001/, '> 1001');
    const gate = await c.gate(`${GATE} --skip-failing`);
    expect(gate.exitCode).toBe(1);
    expect(gate.leftOut.map(({ name }) => name)).toEqual(broken);
    expect(gasChanges(gate).map(({ name }) => name)).toEqual(
      expected.filter((name) => !broken.includes(name)),
    );
  });

  test('gives no verdict if the run that checks the parts is killed', async () => {
    const c = changed();
    c.intercept(
      'snforge',
      'if [ "$1" = test ] && ! ls target/release | grep -q part-; then kill -KILL $$; fi',
    );
    const { exitCode, stderr } = await c.tune(`check ${GATE}`);
    expect([exitCode, stderr]).toEqual([3, expect.stringContaining('did not finish')]);
  });

  test('reuses its own results, which a baseline does not take', async () => {
    const c = changed();
    await c.gate(GATE);
    c.work();
    await c.gate(GATE);
    expect(c.work().testRuns).toEqual([]);

    onParts(c, `touch ${c.home}/split`);
    expect((await c.tune('check --release --update')).exitCode).toBe(0);
    expect(c.work().testRuns).not.toEqual([]);
    expect(existsSync(join(c.home, 'split'))).toBe(false);
  });
});
