import { describe, expect, test } from 'vitest';
import { baseSideOf } from '../../src/commands/gate/base-side.ts';
import { compareSides } from '../../src/commands/gate/check.ts';
import { measureSides } from '../../src/commands/gate/measure-sides.ts';
import { gateMarkdown } from '../../src/render/gate/formats.ts';
import { failureOf, fakeRun } from '../support/fake-run.ts';

const FILES = {
  commit: { flag: 'since', ref: 'main', commit: 'abc', subject: '' },
  prefix: '/base',
  repository: '/pkg',
  ignoredSources: [],
  warnings: [],
};

/** The verdict on two made-up sides. Each is its classes' felts, and its tests' gas. */
async function gateOf(flags, ofBase, ofHead) {
  const [baseRun, run] = [ofBase, ofHead].map(
    ({ classes = { Pool: 100 }, tests = { swap: 1000 } }) =>
      fakeRun(`check --since main ${flags}`, { classes: () => classes, tests: () => tests }).run,
  );
  const sides = await measureSides(run, {
    ...baseRun,
    cache: { ...baseRun.cache, inputs: 'base' },
  });
  return compareSides(run.options, await baseSideOf(run, sides, FILES, []), sides.head);
}

describe('a limit', () => {
  const LIMIT = '--max-contract-program-len 90';
  const pool = (felts) => ({ classes: { Pool: felts } });

  test('that the base breaks too fails, says so, and can be accepted', async () => {
    const gate = await gateOf(LIMIT, pool(120), pool(100));
    expect(gate).toMatchObject({ passed: false, accept: expect.stringMatching(/--accept Pool$/) });
    expect(gateMarkdown(gate)).toContain('already over in the base, with 120');
    expect((await gateOf(`${LIMIT} --accept Pool`, pool(120), pool(100))).passed).toBe(true);
  });

  test.each([80, 99])('cannot be accepted if the class grew from %i', async (felts) => {
    expect((await gateOf(`${LIMIT} --accept all`, pool(felts), pool(100))).passed).toBe(false);
  });
});

test('each cause has one row, failures come first, and --accept names only those', async () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f'];
  const tests = (gas, cheaper) => ({
    ...Object.fromEntries(names.map((name) => [name, gas])),
    cheaper,
  });
  const gate = await gateOf(
    '',
    { tests: tests(100, 900) },
    { tests: tests(101, 5), classes: { Pool: 50 } },
  );
  expect(gateMarkdown(gate).match(/(?<=^\| `)\w+/gm)).toEqual(['Pool', 'a', 'cheaper']);
  expect(gateMarkdown(gate)).toContain('the same for b and 4 more');
  expect(gate.accept).toMatch(/--accept a,b,c,d,e,f$/);
});

describe("the base's tests", () => {
  test('may fail, and are then listed as not compared', async () => {
    const gate = await gateOf(
      '',
      { tests: { swap: null, mint: 5 } },
      { tests: { swap: 9, mint: 5 } },
    );
    expect(gate).toMatchObject({ passed: true, unmeasured: [{ name: 'pkg::swap', side: 'base' }] });
  });

  test.each(['machine', 'unknown'])('end the run if the blame is %s', async (blame) => {
    await expect(gateOf('', { tests: failureOf(blame, 'tests') }, {})).rejects.toThrow(blame);
  });
});
