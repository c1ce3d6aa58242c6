import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { LONG_SUITE } from '../support/long-suite.ts';
import { plainRun } from '../support/plain.ts';

const LINE = '--release --thresholds 0,20,40,default';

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
    expect((await c.sweep(`${LINE} --no-fast-path`)).report).toEqual({ ...report, path: 'plain' });
  });

  test.each([
    ['give other gas', 'PATH=${PATH#*:} snforge "$@" | sed "s/l2_gas: ~/&1/"; exit'],
    ['cannot be run', 'exit 2'],
  ])('runs whole, with a warning, if the parts %s', async (_, script) => {
    const c = withLongSuite();
    const { report } = await c.sweep(`${LINE} --no-cache`);
    onParts(c, script);
    const misled = await c.sweep(LINE);
    expect(misled.stderr).toContain('gives other results than one with split tests');
    expect(misled.report).toEqual(report);
  });
});
