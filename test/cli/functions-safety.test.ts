import { execaSync } from 'execa';
import { existsSync, lstatSync, mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { contentsOf, openCase } from '../support/case.ts';
import { fourFigures, plainRun } from '../support/plain.ts';

const POOL = '--release --functions --contracts Pool --thresholds default --budget 10';
const SIZES = `${POOL} --size-only`;
const SOURCES = ['app/src/lib.cairo', 'maths/src/lib.cairo', 'maths/src/hash.cairo'];

const sources = (c) => Object.fromEntries(SOURCES.map((name) => [name, c.read(name)]));
const edited = ({ functions }) => functions.edits.map(({ name }) => name);
const totalGas = ({ tests }) => tests.reduce((total, { gas }) => total + gas, 0);

describe('--functions judges all that an edit touches (REPLAY)', () => {
  test('an edit that enlarges another contract by more than it saves is not made', async () => {
    const c = openCase('neighbours');
    const { report } = await c.sweep(`${SIZES} --keep app --size`);
    expect(edited(report)).toContain('maths::hash::step');
    expect(edited(report)).not.toContain('maths::interest');

    const { contracts, otherContracts } = report.functions;
    const plain = await plainRun('neighbours', { files: sources(c) });
    expect(fourFigures([...contracts, ...otherContracts])).toEqual(plain.contracts);
  });

  test('each class that changes is shown', async () => {
    const { stdout } = await openCase('neighbours').tune(`${SIZES} --keep app`);
    expect(stdout).toMatch(/Router/);
  });

  test('a bound on gas counts the contracts that are not tuned', async () => {
    const c = openCase('neighbours');
    const { report } = await c.sweep(`${POOL} --keep app --max-gas-growth 2 --size`);
    const [before, after] = [
      totalGas(await plainRun('neighbours')),
      totalGas(await plainRun('neighbours', { files: sources(c) })),
    ];
    expect(report.functions.gas).toBe(after);
    expect(after).toBeLessThanOrEqual(before * 1.02);
  });

  test('an apply that breaks the bound writes only with --force', async () => {
    const c = openCase('neighbours');
    const before = sources(c);
    const { casmFelts } = (await plainRun('neighbours')).contracts[0];
    const line = `${POOL} --keep app,interest --max-gas-growth 2 --size --max-contract-felts ${casmFelts - 1} --exempt Router`;
    const refused = await c.tune(line);
    expect([refused.exitCode, sources(c)]).toEqual([2, before]);
    expect(refused.stderr).toContain('--max-gas-growth');
    expect((await c.tune(`${line} --force`)).exitCode).toBe(0);
    expect(sources(c)).not.toEqual(before);
  });

  test('an apply is refused if a feature would no longer build', async () => {
    const c = openCase('neighbours');
    const before = sources(c);
    const { exitCode, stderr } = await c.tune(`${SIZES} --size`);
    expect([exitCode, sources(c)]).toEqual([2, before]);
    expect(stderr).toMatch(/--features compound[^]*--keep/);
  });

  test('an apply is refused if a file that it does not edit was saved during the run', async () => {
    const c = openCase('neighbours');
    const caller = join(c.project, 'app/src/lib.cairo');
    const step = c.read('maths/src/hash.cairo');
    c.intercept('scarb', `case $ARGS in *build*) echo '// Saved.' >> ${caller} ;; esac`);
    const { exitCode, stderr } = await c.tune(`${SIZES} --keep app --size`);
    expect([exitCode, c.read('maths/src/hash.cairo')]).toEqual([2, step]);
    expect(stderr).toContain('app/src/lib.cairo');
  });
});

describe('what --functions may edit (REPLAY)', () => {
  test.each(['--exclude maths', '--keep maths', '--keep hash', '--keep maths::hash::step'])(
    '%s protects a function',
    async (flag) => {
      const { report } = await openCase('neighbours').sweep(`${SIZES} ${flag}`);
      expect(edited(report)).toContain('app::repay');
      expect(edited(report).filter((name) => name.startsWith('maths'))).toEqual([]);
    },
  );

  test('a name after --keep that matches nothing gets a warning', async () => {
    const { report } = await openCase('neighbours').sweep(`${SIZES} --keep app,stepp`);
    expect(report.warnings).toEqual([expect.stringContaining('"stepp"')]);
  });

  test('a link to a file outside the workspace is left alone', async () => {
    const c = openCase('neighbours');
    const [link, outside] = [join(c.project, 'maths/src/hash.cairo'), join(c.base, 'vendor')];
    mkdirSync(outside);
    renameSync(link, join(outside, 'hash.cairo'));
    symlinkSync('../../../vendor/hash.cairo', link);
    const before = contentsOf(outside);
    const { report } = await c.sweep(`${SIZES} --keep app --size`);
    expect(edited(report)).not.toContain('maths::hash::step');
    expect(contentsOf(outside)).toEqual(before);
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
  });

  test('the patch applies in a workspace that has the name of one of its members', async () => {
    const c = openCase('neighbours', { at: 'maths' });
    execaSync('git', ['init', '-q'], { cwd: c.base });
    await c.sweep(`${SIZES} --keep app --out ${c.out}`);
    execaSync('git', ['apply', join(c.out, 'attributes.patch')], { cwd: c.project });
    expect(c.read('maths/src/hash.cairo')).toContain('#[inline(never)]');
  });
});

describe('a run of --functions (REPLAY)', () => {
  test('with no flags, is at least as small as the winner of the plain sweep', async () => {
    const c = openCase('greeter');
    const swept = await c.sweep('--size-only');
    const { report } = await c.sweep('--functions --size-only');
    expect(report.functions.bytecodeL2Gas).toBeLessThanOrEqual(
      swept.row(swept.report.best.size).bytecodeL2Gas,
    );
  });

  test('gives the same result with any number of jobs, and builds nothing the second time', async () => {
    const c = openCase('neighbours');
    const { report } = await c.sweep(`${SIZES} -j 1 --no-cache`);
    expect((await c.sweep(`${SIZES} -j 3`)).report).toEqual(report);
    c.work();
    expect((await c.sweep(SIZES)).report).toEqual(report);
    expect(c.work().contracts).toEqual([]);
  });

  test('keeps its result when a shortcut proves wrong at the end', async () => {
    const c = openCase('neighbours');
    const line = '--release --functions --size-only --contracts Pool --thresholds 0,50 --budget 8';
    const { report } = await c.sweep(`${line} --no-cache`);
    c.intercept(
      'scarb',
      `case $ARGS in --manifest-path*build*) PATH=\${PATH#*:} scarb "$@"; sed -i.old 's/"bytecode":\\[/&"0x0",/' target/release/*.compiled_contract_class.json; exit ;; esac`,
    );
    const misled = await c.sweep(line);
    expect(misled.stderr).toContain('an ordinary build gives other classes');
    expect(misled.report.functions).toEqual(report.functions);
    expect((await c.sweep(line)).report.functions).toEqual(report.functions);
  });

  test('draws the search in place of the chart of an earlier sweep', async () => {
    const c = openCase('rounds');
    const chart = join(c.out, 'chart.png');
    const line = `--size-only --thresholds default,0 --out ${c.out}`;
    await c.tune(line);
    const ofSweep = readFileSync(chart);
    await c.tune(`${line} --functions --budget 5`);
    expect(readFileSync(chart).equals(ofSweep)).toBe(false);
    await c.tune(`${line} --functions --budget 5 --no-chart`);
    expect(existsSync(chart)).toBe(false);
  });

  test.each([
    ['--functions --budget 20', /attributes, in up to 20 builds/],
    ['--explain', /Explains: default/],
  ])('--dry-run %s gives the plan of that mode', async (flags, plan) => {
    expect((await openCase('rounds').tune(`--dry-run ${flags}`)).stdout).toMatch(plan);
  });
});
