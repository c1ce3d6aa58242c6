import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sum } from '../../src/core/lists.ts';
import { NEWEST } from '../replay/replay.ts';
import { openCase } from '../support/case.ts';
import { FIXTURES, TOOLCHAINS } from '../support/fixtures.ts';
import { figuresOf, fourFigures, plainRun } from '../support/plain.ts';

const FILE = 'scarb-tune.baseline.json';
const { TUNE_RECORD_TOOLCHAIN: recording } = process.env;

/** One test prints the result line of another, which is not there. */
async function plainEstimates(how = {}) {
  const { contracts, tests } = await plainRun('estimated', { ...how, runner: 'cairo-test' });
  return { contracts, tests: tests.filter(({ name }) => !name.endsWith('::forged')) };
}

// While one toolchain is being recorded, the others may not be on record yet.
describe.each(Object.keys(TOOLCHAINS).filter((version) => !recording || version === recording))(
  'with Scarb %s (REPLAY)',
  (toolchain) => {
    test('the example gives the figures of the plain tools, in a sweep and in the gate', async () => {
      const c = openCase('example', { toolchain });
      const { report, row } = await c.sweep('--thresholds 50');
      expect(report.toolchain).toMatchObject({ scarb: toolchain, snforge: TOOLCHAINS[toolchain] });
      const plain = await plainRun('example', { toolchain });
      expect(figuresOf(row('default'))).toEqual(plain);
      expect(fourFigures(row(50).contracts)).toEqual(
        (await plainRun('example', { toolchain, strategy: 50 })).contracts,
      );
      await c.tune('check --update');
      expect(figuresOf(JSON.parse(c.read(FILE)))).toEqual(plain);
    });

    test('a test that calls a missing entry point passes, with or without gas by entry point', async () => {
      const { row, stderr } = await openCase('safe_call', { toolchain }).sweep(
        '--release --thresholds 0',
      );
      expect(figuresOf(row('default'))).toEqual(await plainRun('safe_call', { toolchain }));
      const panics = TOOLCHAINS[toolchain] === '0.55.0';
      expect([
        row(0).status,
        row(0).entryPoints.length === 0,
        stderr.includes('Gas by entry point is left out'),
      ]).toEqual(['ok', panics, panics]);
    });

    test('--explain adds up to a plain build, and finds an attribute', async () => {
      const { stdout } = await openCase('rounds', { toolchain }).tune(
        '--explain --format=json --no-chart',
      );
      const [{ functions }] = JSON.parse(stdout).contracts;
      const [plain] = (await plainRun('rounds', { toolchain })).contracts;
      expect(sum(functions.map(({ casmFelts }) => casmFelts))).toBe(plain.casmFelts);
      expect(functions).toContainEqual(
        expect.objectContaining({ name: 'rounds::mix', line: 3, attribute: 'always', copies: 6 }),
      );
    });

    test("cairo-test's estimates are swept, and are never priced", async () => {
      const c = openCase('estimated', { toolchain });
      const { report, row } = await c.sweep('--release --thresholds 0 --calls 9');
      for (const strategy of ['default', 0])
        expect(figuresOf(row(strategy))).toEqual(await plainEstimates({ toolchain, strategy }));
      expect(report).toMatchObject({
        runner: 'cairo-test',
        breakEven: [],
        best: { gas: 'default', lifetime: null },
      });
    });
  },
);

describe.skipIf(recording && recording !== '2.20.1')(
  'a project with cairo-test (REPLAY; not while another toolchain is recorded)',
  () => {
    test('has its gas called an estimate in every format, and refuses --apply', async () => {
      const c = openCase('estimated');
      for (const format of ['table', 'markdown', 'csv'])
        expect(
          (await c.tune(`--release --thresholds 0 --no-chart --format ${format}`)).stdout,
        ).toMatch(/estimate/i);
      expect(await c.tune('--release --thresholds 0 --calls 9 --apply')).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining('not L2 gas'),
      });
    });

    test('takes --exact and --skip, and applies the lowest estimate', async () => {
      const c = openCase('estimated');
      c.append('Scarb.toml', '\n[profile.release.cairo]\ninlining-strategy = 0\n');
      const { report } = await c.sweep(
        '--release --thresholds default --gas -e estimated::tests::grinds',
      );
      const { tests } = await plainEstimates();
      expect(report.applied.after.tests).toEqual([tests[0]]);
      expect(
        (await c.sweep('--release --thresholds default --skip long')).row('default').tests,
      ).toEqual([tests[0]]);
    });

    test("is gated on its estimates, which are never compared with snforge's gas", async () => {
      const c = openCase('estimated');
      await c.tune('check --update --release');
      expect((await c.tune('check --strict --release')).stdout).toMatch(
        /^Passed[^]*1 class and 2 tests[^]*cairo-test's estimate/,
      );
      c.edit(FILE, '"cairo-test"', '"snforge"');
      expect(JSON.parse((await c.tune('check --release --format json')).stdout)).toMatchObject({
        passed: false,
        compared: 1,
        changes: [],
      });
    });

    test('passes --strict on a baseline of format 1, which holds no test, and says what it compared', async () => {
      const c = openCase('estimated');
      c.write({ [FILE]: readFileSync(join(FIXTURES, 'formats/baseline-1-no-tests.json')) });
      expect(await c.tune('check --strict --release')).toMatchObject({
        exitCode: 0,
        stdout: expect.stringContaining('Only sizes were compared'),
      });
    });

    test('gets sizes where its tests fail, and the gas of the others under --skip-failing', async () => {
      const c = openCase('estimated');
      c.append('Scarb.toml', '\n[profile.release.cairo]\ninlining-strategy = 0\n');
      const line = '--release --thresholds default --include-ignored';
      expect((await c.tune(`${line} --gas`)).stderr).toMatch(
        /is_broken: .*nothing from nothing[^]*--skip-failing/,
      );
      expect((await c.sweep(`${line} --skip-failing`)).row(0).tests).toHaveLength(2);
      const { report, stderr } = await c.sweep(`${line} --size`);
      expect(report.applied.after).toMatchObject({ strategy: 'default', gas: null });
      expect(stderr).toContain('Only sizes are measured');
    });

    test('a test build that writes nothing is no project without tests', async () => {
      const c = openCase('counter');
      c.intercept('scarb', 'case $ARGS in *--test*) exit 0 ;; esac');
      expect(await c.tune('check --update')).toMatchObject({
        exitCode: 3,
        stderr: expect.stringContaining('did not write counter_unittest'),
      });
    });

    test('--size-only sweeps with no snforge, and in [tool.tune] is for the gate alone', async () => {
      const c = openCase('counter');
      c.edit('Scarb.toml', '[tool.scarb]', '[tool.tune]\nsize-only = true\n\n[tool.scarb]');
      expect((await c.sweep('--thresholds 0')).report.best.gas).toBe('default');
      c.intercept('snforge', 'exit 9');
      expect((await c.sweep('--thresholds 0 --size-only')).report.best).toEqual({
        gas: null,
        size: 'default',
      });
    });
  },
);

test.skipIf(recording && recording !== NEWEST)(
  "a game of Dojo's shape gives plain Scarb's figures, without its test-only entry point (REPLAY; not while another toolchain is recorded)",
  async () => {
    const c = openCase('game');
    const { row } = await c.sweep('--release --thresholds 0');
    const plain = await plainRun('game', { runner: 'cairo-test' });
    expect(plain.contracts.map(({ path }) => path)).toEqual(['engine::world', 'game::actions']);
    expect([figuresOf(row('default')), row(0).status]).toEqual([plain, 'ok']);

    const { stdout } = await c.tune(
      '--release --explain --contracts world --format json --no-chart',
    );
    expect(JSON.parse(stdout).contracts[0].entryPoints).toMatchObject([{ name: 'advance' }]);
  },
);
