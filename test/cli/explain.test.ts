import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sum } from '../../src/core/lists.ts';
import { openCase } from '../support/case.ts';
import { plainRun } from '../support/plain.ts';
import { writeScript } from '../support/tools.ts';

function shop() {
  const c = openCase('functions');
  const tune = (line) => c.tune(`--release --manifest-path shop ${line}`);
  const json = async (line = '') =>
    JSON.parse((await tune(`--explain --format=json --no-chart ${line}`.trim())).stdout);
  return { ...c, tune, json };
}

const plainTill = async (strategy = 'default') =>
  (await plainRun('functions', { folder: 'shop', runner: 'none', strategy })).contracts[0];

describe('scarb-tune --explain (REPLAY)', () => {
  test('takes one build and no test, and its rows add up to the class of a plain build', async () => {
    const c = shop();
    const [till] = (await c.json()).contracts;
    const { sierraFelts, casmFelts } = await plainTill();
    expect(till).toMatchObject({ path: 'shop::till::Till', sierraFelts, casmFelts });
    for (const rows of [till.functions, till.packages])
      for (const figure of ['casmFelts', 'withCoreFelts'])
        expect(sum(rows.map((row) => row[figure]))).toBe(casmFelts);
    expect(c.work()).toMatchObject({ contracts: [{}], testBuilds: [], testRuns: [] });
  });

  test('finds functions through components, generics, loops, closures, macros and dependencies', async () => {
    const [{ functions }] = (await shop().json()).contracts;
    const row = (end) => functions.find(({ name }) => name.endsWith(end));
    expect(row('::mix')).toMatchObject({
      package: 'shop',
      file: 'src/math.cairo',
      line: 3,
      attribute: 'always',
      copies: 6,
    });
    expect(row('::larger')).toMatchObject({ line: 12, attribute: 'none', copies: 2 });
    expect(row('::sum_of_squares')).toMatchObject({ line: 25, attribute: 'never', copies: 1 });
    expect(row('::discounted')).toMatchObject({ line: 34, copies: 1 });
    expect(row('::bump')).toMatchObject({ file: 'src/counter.cairo', line: 26 });
    expect(row('::taxed')).toMatchObject({ owner: 'dependency', file: 'src/lib.cairo', copies: 4 });
    expect(row('OrderSerde::deserialize')).toMatchObject({ kind: 'generated' });
    expect(row('__wrapper__sell')).toMatchObject({ kind: 'wrapper' });
  });

  test('marks what is apportioned where the Sierra compiler cannot help, and still adds up', async () => {
    const c = shop();
    c.intercept('universal-sierra-compiler', 'exit 1');
    const [till] = (await c.json()).contracts;
    expect(till.apportionedFelts).toBeGreaterThan(0);
    expect(sum(till.functions.map((row) => row.casmFelts))).toBe((await plainTill()).casmFelts);
    expect((await c.tune('--explain --no-chart')).stdout).toContain('~ marks an estimate');
  });

  test('uses the pinned Sierra compiler, and warns if that is missing', async () => {
    const c = shop();
    c.write({ '.tool-versions': 'universal-sierra-compiler 2.7.0\n' });
    expect((await c.tune('--explain --no-chart')).stderr).toMatch(
      /warning: .*pins universal-sierra-compiler 2.7.0, which was not found/,
    );

    const calls = join(c.home, 'pinned-calls');
    writeScript(
      join(
        c.home,
        'cache/toolchain/universal-sierra-compiler-v2.7.0/bin/universal-sierra-compiler',
      ),
      `echo "$1" >>'${calls}'; [ "$1" = --version ] && echo universal-sierra-compiler 2.7.0`,
    );
    await c.tune('--explain --no-chart');
    expect(readFileSync(calls, 'utf8')).toContain('compile-raw');
  });

  test('prints every format, and draws a treemap', async () => {
    const c = shop();
    for (const format of ['table', 'markdown', 'csv'])
      expect((await c.tune(`--explain --format ${format} --out ${c.out}`)).stdout).toMatch(
        /mix\s?.*math\.cairo\W3\b/,
      );
    expect(readFileSync(join(c.out, 'treemap-shop-till-Till.png'), 'latin1').slice(1, 4)).toBe(
      'PNG',
    );
  });

  test('with two strategies, the changes add up to the difference of two plain builds', async () => {
    const [{ functions }] = (await shop().json('--thresholds 0,default')).difference.contracts;
    expect(sum(functions.map(({ before, after }) => after - before))).toBe(
      (await plainTill()).casmFelts - (await plainTill(0)).casmFelts,
    );
  });

  test('a function that grows by the core code inlined into it is shown as grown', async () => {
    const { stdout } = await openCase('rounds').tune(
      '--explain --thresholds 0,default --no-chart --format json',
    );
    const mix = JSON.parse(stdout).difference.contracts[0].functions.find(
      ({ name }) => name === 'rounds::mix',
    );
    expect(mix.after).toBeGreaterThan(mix.before);
  });

  test('a sweep in which nothing fits names the largest functions, their cause, and the next command', async () => {
    const limit = (await plainTill()).casmFelts - 50;
    const { exitCode, stdout } = await shop().tune(
      `--thresholds default --no-chart --max-contract-program-len ${limit}`,
    );
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(
      /largest functions of shop::till::Till[^]*mix[^]*#\[inline\(always\)\] is the cause/,
    );
    expect(stdout).toMatch(
      new RegExp(`scarb-tune --functions .*--max-contract-program-len ${limit}`),
    );
  });

  test.each([
    ['--explain --size', 'cannot be used together'],
    ['--explain --thresholds 1,2,3', 'one value or two'],
    ['--explain --contracts Til', 'Till'],
  ])('refuses %s', async (line, words) => {
    expect(await shop().tune(line)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(words),
    });
  });
});
