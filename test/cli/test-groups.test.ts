import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { committed } from '../support/git.ts';
import { twoContracts } from '../support/long-suite.ts';
import { plainRun } from '../support/plain.ts';

const GATE = '--release --since HEAD --strict';
const [LIB, TESTS] = ['src/lib.cairo', 'src/tests.cairo'];

const dearerCounter = (c) =>
  c.edit(LIB, 'self.total.write(', 'self.total.write(0); self.total.write(');
const dearerGauge = (c) => c.edit(LIB, 'amount / 3', 'amount / 3 + amount % 7');

/**
 * A project whose base is in the cache. `groupsRun` gives the contracts of each snforge that the gate
 * has run in parts since then.
 */
async function withBaseCached(files) {
  const c = committed('counter', ({ write }) => write(files));
  // With both classes changed, the two sides share no run. So it does not matter which comes first.
  dearerCounter(c);
  dearerGauge(c);
  c.edit(LIB, 'value > 1000', 'value >= 1000');
  c.edit(LIB, '% 7', '% 9');
  await c.gate(GATE);
  c.write(files);

  const log = join(c.home, 'groups');
  writeFileSync(log, '');
  const names = `grep -o '"contract_name": *"[A-Za-z]*' target/release/*.test.starknet_artifacts.json | sed 's/.*"//'`;
  c.intercept(
    'snforge',
    `if ls target/release 2>/dev/null | grep -q part-; then echo $(${names}) >> ${log}; fi`,
  );
  return { c, groupsRun: () => readFileSync(log, 'utf8').split('\n').filter(Boolean).sort() };
}

async function expectPlainChanges(c, files) {
  const base = await plainRun('counter', { files });
  const head = await plainRun('counter', { files: { [LIB]: c.read(LIB), [TESTS]: c.read(TESTS) } });
  const expected = base.tests
    .map(({ name, gas }, index) => ({ name, before: gas, after: head.tests[index].gas }))
    .filter(({ name, before, after }) => before !== after && !name.endsWith('adds_any'));
  expect(expected).not.toEqual([]);

  const { changes } = await c.gate(GATE);
  expect(
    changes
      .filter(({ kind, name }) => kind === 'test' && !name.endsWith('adds_any'))
      .map(({ name, before, after }) => ({ name, before, after }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
  ).toEqual(expected);
}

describe('the gate on a long suite of two contracts (REPLAY)', () => {
  const inTests = (from, to) => (c) => c.edit(TESTS, from, to);
  test.each([
    ['the first class', dearerCounter, ['Counter']],
    ['the second class', dearerGauge, ['Gauge']],
    ['a constant in a loop of a helper', inTests('0..2_u8', '0..3_u8'), ['Gauge']],
    [
      'a test that is not the first of its part',
      inTests('total < 23 ', 'total < 29 '),
      ['Counter'],
    ],
  ])('runs only the group that a change of %s reaches', async (_, change, groups) => {
    const files = twoContracts();
    const { c, groupsRun } = await withBaseCached(files);
    change(c);
    await expectPlainChanges(c, files);
    expect(groupsRun()).toEqual(groups);
  });

  test('measures a test again if it declares a contract by a name that it works out', async () => {
    const files = twoContracts(`
#[test]
fn gauge_and_another() {
    let mut name: ByteArray = "";
    for byte in array![67, 111, 117, 110, 116, 101, 114] { name.append_byte(byte); }
    deployed("Gauge");
    crate::ICounterDispatcher { contract_address: deployed(name) }.add(1);
}`);
    const { c } = await withBaseCached(files);
    dearerCounter(c);
    await expectPlainChanges(c, files);
  });

  test('measures again after a setting of snforge changes', async () => {
    const { c, groupsRun } = await withBaseCached(twoContracts());
    c.write({ 'Scarb.toml': `${c.read('Scarb.toml')}\n[tool.snforge]\nmax_n_steps = 9000000\n` });
    await c.gate(GATE);
    expect(groupsRun()).toEqual(['Counter', 'Gauge']);
  });
});

test('a sweep names an entry point that only another contract has, as plain snforge does (REPLAY)', async () => {
  const c = openCase('counter');
  c.write(
    twoContracts(`
#[test]
fn gauge_refuses_add() { assert(!gauge_takes(selector!("add"), Reading { amount: 1 }), 'taken'); }`),
  );
  const line = '--release --thresholds 0,20,40,default -j 1';
  const { report, row, stderr } = await c.sweep(`${line} --verbose`);
  expect(stderr).toMatch(/^Shortcuts used: .*split tests/m);
  expect(row(0).entryPoints).toContainEqual(
    expect.objectContaining({ contract: 'Gauge', entryPoint: 'add' }),
  );
  expect((await c.sweep(`${line} --no-fast-path`)).report).toEqual(report);
});
