import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020';
import { describe, expect, test } from 'vitest';
import schema from '../../docs/report.schema.json';
import { contentsOf, openCase } from '../support/case.ts';
import { figuresOf, fourFigures, plainExample, plainRun } from '../support/plain.ts';

const plain = await plainExample();

describe('a sweep of the example (REPLAY)', () => {
  test('up to 250, measures the grid, default and avoid, and saves its files', async () => {
    const c = openCase('example');
    const before = contentsOf(c.project);
    const { stdout, stderr, exitCode } = await c.tune('--max-threshold 250');

    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/^Lowest runtime gas cost: 200 .*\n {2}scarb-tune --gas .*$/m);
    expect(stdout).toMatch(/^Lowest contract size cost: 25 .*\n {2}scarb-tune --size .*$/m);
    expect(stdout).toMatch(/25 up to [\d,]+ rounds of these calls; .*then 200/);
    expect(stdout).toMatch(/tried, 250[^]*--search refine --max-threshold 500/);
    expect(stdout).toMatch(/Vesting alone is [\d.]+% smaller at 50/);
    expect(stdout.split('\n').length).toBeLessThanOrEqual(45);
    expect(c.read('target/tune/report.md')).toMatch(
      /Vesting` at 50: [^]*\[profile.vesting\][^]*scarb --profile vesting build/,
    );
    expect(stdout + stderr).not.toContain('\x1b');
    expect(stderr).toContain('[13/13]');

    const out = join(c.project, 'target/tune');
    const report = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
    expect(report.results.map((row) => row.strategy)).toEqual([
      0,
      25,
      50,
      75,
      100,
      125,
      150,
      175,
      200,
      225,
      250,
      'default',
      'avoid',
    ]);
    expect(new Ajv().compile(schema)(report)).toBe(true);
    expect(readFileSync(join(out, 'chart.png')).subarray(1, 4).toString()).toBe('PNG');
    expect(readFileSync(join(out, 'report.md'), 'utf8')).toContain('| Strategy |');
    expect(readdirSync(join(out, 'logs'))).toEqual(
      expect.arrayContaining(['contracts-at-25.log', 'tests-at-25.log']),
    );

    const after = Object.entries(contentsOf(c.project)).filter(([path]) => !path.startsWith(out));
    expect(Object.fromEntries(after)).toEqual(before);
    expect(readdirSync(c.tmp)).toEqual([]);
  });

  test('finds the high threshold at which the text of an assert! is folded', async () => {
    const c = openCase('greeter');
    const { report, row } = await c.sweep('--release');
    const [plain] = (await plainRun('greeter', { strategy: report.best.size, runner: 'none' }))
      .contracts;
    expect(report.best.size).toBeGreaterThan(250);
    expect(fourFigures(row(report.best.size).contracts)).toEqual([plain]);
    expect(row(report.best.size).bytecodeL2Gas).toBeLessThan(0.7 * row('default').bytecodeL2Gas);
    expect((await c.sweep('--release --max-threshold 250')).report.results).toHaveLength(13);
  });

  test('gives up on a high threshold that builds far more slowly, and tries it again next time', async () => {
    const c = openCase('greeter');
    c.intercept('scarb', 'at 1000 && exec sleep 600');
    const { row } = await c.sweep('--release');
    expect(row(1000)).toMatchObject({
      status: 'timed-out',
      failure: { cause: expect.stringContaining('--thresholds 1000') },
    });
    expect(row(2000)).toBeUndefined();
    c.intercept('scarb', '');
    expect((await c.sweep('--release')).row(1000).status).toBe('ok');
  });

  test('gives the sizes of plain builds, and at the current setting the gas of plain snforge', async () => {
    const { row, report } = await openCase('example').sweep('--thresholds 0,50,200');
    expect(report.results.map(({ strategy }) => strategy)).toEqual([0, 50, 200, 'default']);
    for (const { strategy, contracts, bytecodeL2Gas } of report.results) {
      const expected = plain.figures[strategy].contracts;
      expect(fourFigures(contracts)).toEqual(expected);
      expect(bytecodeL2Gas).toBe(
        expected.reduce((felts, size) => felts + size.sierraFelts + size.casmFelts, 0) * 40_960,
      );
    }
    expect(row('default').tests).toEqual(plain.figures.default.tests);
    expect(row(50).entryPoints).toContainEqual(
      expect.objectContaining({ contract: 'Pool', entryPoint: 'swap', calls: 2 }),
    );
  });

  test("takes the peer's command line, and gives the peer's gas", async () => {
    const peer = await plain.peer();
    const line = `--contracts Pool,Token,Vesting --step 100 --release --exact ${peer.test} --max-contract-size 4089446 --color never --max-threads 1`;
    const { report } = await openCase('example').sweep(line);
    const thresholds = report.results.filter(({ strategy }) => typeof strategy === 'number');
    expect(Object.fromEntries(thresholds.map(({ strategy, gas }) => [strategy, gas]))).toEqual(
      peer.gas,
    );
  });

  test('builds the tests once, and runs them once for each distinct set of classes', async () => {
    const c = openCase('example');
    await c.sweep('--thresholds 200,225,250');
    const { contracts, testBuilds, testRuns } = c.work();
    expect([contracts.length, testBuilds.length, testRuns.length]).toEqual([4, 1, 2]);
  });

  test('gives the same results with and without shortcuts, with any number of jobs', async () => {
    const c = openCase('example');
    const fast = await c.sweep('--thresholds 0,50 -j 1 --no-cache');
    expect((await c.sweep('--thresholds 0,50 -j 3 --no-cache')).report).toEqual(fast.report);
    c.work();
    const slow = await c.sweep('--thresholds 0,50 --no-fast-path');
    expect(c.work().testBuilds).toHaveLength(3);
    expect(slow.report).toEqual(fast.report);
  });

  test('under --scope project, gives the figures of a plain run at that threshold', async () => {
    const { row } = await openCase('example').sweep('--thresholds 50 --scope project');
    expect(figuresOf(row(50))).toEqual(plain.figures[50]);
  });

  test('marks a row over a limit, and gives the win to one that fits', async () => {
    const pool = plain.figures[200].contracts.find(({ path }) => path.endsWith('Pool'));
    const c = openCase('example');
    const line = `--thresholds 50,200 --max-contract-felts ${pool.casmFelts - 1}`;
    const { row, report } = await c.sweep(line);
    expect(row(200)).toMatchObject({
      status: 'over-limit',
      breaches: [{ contract: pool.path, figure: 'casmFelts', excess: 1 }],
    });
    expect(report.best.gas).toBe('default');
    expect((await c.tune(line)).stdout).toMatch(
      /200: exchange::pool::Pool has [\d,]+ CASM felts, 1 over the limit/,
    );
    expect(
      (await c.sweep(`--thresholds 50,200 --max-contract-felts ${pool.casmFelts}`)).report.best.gas,
    ).toBe(200);
    expect(
      (await c.sweep(`--thresholds 50,200 --max-contract-felts ${pool.casmFelts} --headroom 1`))
        .report.best.gas,
    ).toBe('default');
  });

  test('exits 1 with the nearest miss when nothing fits, and applies nothing', async () => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    const { exitCode, stdout } = await c.tune('--thresholds 50,200 --max-contract-felts 100 --gas');
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(
      /closest is 50: exchange::pool::Pool has [\d,]+ CASM felts, [\d,]+ over the limit of 100/,
    );
    expect(c.read('Scarb.toml')).toBe(manifest);
  });

  test('an exhaustive search has a row for every threshold, as building each one gives', async () => {
    const c = openCase('example');
    const line = '--search exhaustive --min-threshold 118 --max-threshold 125';
    const { report } = await c.sweep(line);
    const inferred = report.results.filter((row) => row.inferred);
    expect(inferred.length).toBeGreaterThan(0);
    expect(c.work().contracts).toHaveLength(report.results.length - inferred.length);
    expect((await c.tune(line)).stdout).toMatch(/^1\d\d\.\.1\d\d /m);

    const every = await c.sweep('--thresholds 118..125,default,avoid');
    expect(report.results.map((row) => ({ ...row, inferred: false }))).toEqual(
      every.report.results,
    );
  });

  test('refine keeps to its budget, and picks the same thresholds with any number of jobs', async () => {
    const c = openCase('example');
    const one = await c.sweep('--search refine --budget 5 --no-cache -j 1');
    expect(one.report.results.filter(({ strategy }) => typeof strategy === 'number')).toHaveLength(
      5,
    );
    expect((await c.sweep('--search refine --budget 5 --no-cache -j 4')).report).toEqual(
      one.report,
    );
  });

  test('--dry-run builds and writes nothing', async () => {
    const c = openCase('example');
    const { stdout } = await c.tune('--dry-run --thresholds 3..5 --gas');
    expect(stdout).toContain('Strategies (grid): 3, 4, 5, default');
    expect(c.work()).toEqual({ contracts: [], partial: [], testBuilds: [], testRuns: [] });
    expect(existsSync(join(c.project, 'target'))).toBe(false);
  });

  test('--keep-temp keeps the copies, one for each job', async () => {
    const c = openCase('example');
    const { stderr } = await c.sweep('--keep-temp -j 2');
    const [kept] = readdirSync(c.tmp);
    expect(stderr).toContain(join(c.tmp, kept));
    const folders = (kind) =>
      readdirSync(join(c.tmp, kept)).filter((name) => name.startsWith(kind));
    expect(folders('copy')).toEqual(['copy-1', 'copy-2']);
    // A few rows keep their classes, in case they win. The others do not fill the disk.
    expect(folders('classes').length).toBeLessThanOrEqual(4);
  });

  test('colours on request, and never under NO_COLOR', async () => {
    const c = openCase('example');
    expect((await c.tune('--thresholds 50', { env: { FORCE_COLOR: '1' } })).stdout).toContain(
      '\x1b[',
    );
    expect(
      (await c.tune('--thresholds 50', { env: { FORCE_COLOR: '1', NO_COLOR: '1' } })).all,
    ).not.toContain('\x1b');
  });
});
