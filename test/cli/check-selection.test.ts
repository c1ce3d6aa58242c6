import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { plainRun } from '../support/plain.ts';

const FILE = 'scarb-tune.baseline.json';
const testsIn = (c) => JSON.parse(c.read(FILE)).tests;
const exitCodes = async (c, ...lines) => {
  const codes = [];
  for (const line of lines) codes.push((await c.tune(`check ${line}`.trim())).exitCode);
  return codes;
};

describe('flags that select tests narrow the gate (REPLAY)', () => {
  test('--partition compares and rewrites its own share', async () => {
    const c = openCase('counter');
    await c.tune('check --update');
    const saved = c.read(FILE);
    expect(
      await exitCodes(
        c,
        '--strict --partition 1/2',
        '--strict --partition 2/2',
        '--update --partition 1/2',
      ),
    ).toEqual([0, 0, 0]);
    expect(c.read(FILE)).toBe(saved);
  });

  test('ignored tests and the others share a baseline', async () => {
    const c = openCase('counter');
    await c.tune('check --update');
    c.edit('src/tests.cairo', 'fn adds_once', '#[ignore]\nfn adds_once');
    expect(await c.tune('check')).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('adds_once was not measured, because it has #[ignore]'),
    });
    expect(await exitCodes(c, '--update', '--update --ignored', '--update')).toEqual([0, 0, 0]);
    expect(testsIn(c).map(({ ignored }) => ignored)).toEqual([undefined, true]);
    expect(
      await exitCodes(c, '--strict', '--strict --ignored', '--strict --include-ignored'),
    ).toEqual([0, 0, 0]);
  });
});

describe('what the baseline stores (REPLAY)', () => {
  test('another number of fuzzer runs is named first', async () => {
    const c = openCase('counter');
    await c.tune('check --update');
    expect((await c.tune('check --fuzzer-runs 3')).stdout).toMatch(
      /^.*\n.*likely cause.*: fuzzer runs was \d+, and is 3\./,
    );
  });

  test("L1 gas is snforge's, is shown when it grows, and fails only under --l1-gas", async () => {
    const c = openCase('counter');
    await c.tune('check --update --release');
    expect(testsIn(c)).toMatchObject((await plainRun('counter', { l1: true })).tests);

    c.edit(FILE, /"l1DataGas":\d+/, '"l1DataGas":1');
    c.edit(FILE, /"hash":"\w+"/, '"hash":"another"');
    expect(await c.tune('check --release --strict')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/L1 data gas has grown.*only under --l1-gas/),
    });
    expect(await exitCodes(c, '--release --l1-gas')).toEqual([1]);
  });
});
