import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { fourFigures, plainRun } from '../support/plain.ts';
import { hang, hanging, isRunning } from '../support/processes.ts';

const EACH = '--thresholds 0 --exact quirks::tests::calls_each';

describe('what can happen in a run (REPLAY)', () => {
  test('an offset overflow in CASM is a row that names the stage', async () => {
    const c = openCase('overflow');
    const { row, report, exitCode } = await c.sweep('--thresholds 0');
    expect(row(0)).toMatchObject({
      status: 'build-failed',
      gas: null,
      failure: { stage: 'casm', cause: expect.stringContaining('Offset overflow') },
    });
    expect(c.read(join('target/tune', row(0).failure.log))).toContain('Offset overflow');
    expect([exitCode, report.best.size]).toEqual([0, 'default']);
  });

  test('a current setting that overflows in CASM is a row too, and the sweep finds one that works', async () => {
    const c = openCase('overflow');
    c.append('Scarb.toml', '\n[profile.release.cairo]\ninlining-strategy = 0\n');
    expect((await c.tune('check --update --release')).stderr).toMatch(
      /does not compile to CASM[^]*scarb-tune --size --release/,
    );
    const { row, exitCode } = await c.sweep('--release --thresholds 200 --size');
    expect([exitCode, row(0).failure.stage]).toEqual([0, 'casm']);
    expect(fourFigures(row(200).contracts)).toEqual(
      (await plainRun('overflow', { strategy: 200, runner: 'none' })).contracts,
    );
    expect(c.read('Scarb.toml')).toContain('inlining-strategy = 200');
  });

  test('a strategy that fits and only fails a test is not said to be over the limit', async () => {
    const c = openCase('quirks');
    const line = '--thresholds 0 --contracts Mixer --no-chart';
    const { report } = await c.sweep(line);
    const breach = {
      contract: 'quirks::Mixer',
      figure: 'casmFelts',
      value: 9,
      limit: 8,
      excess: 1,
    };
    Object.assign(report.results.at(-1), { status: 'over-limit', breaches: [breach] });
    c.write({ 'saved.json': JSON.stringify({ ...report, best: { gas: null, size: null } }) });
    const { stdout } = await c.tune('report saved.json');
    expect(stdout).toMatch(/fit the limits at 0, but the tests fail there[^]*--size --size-only/);
    expect(stdout).not.toMatch(/No threshold fits|--exempt/);
  });

  test('a libfunc that is not allowed breaks a limit, in a sweep, a write and the gate', async () => {
    const c = openCase('counter');
    await c.tune('check --update --size-only');
    c.append('Scarb.toml', '\n[cairo]\npanic-backtrace = true\ninlining-strategy = 0\n');
    const manifest = c.read('Scarb.toml');
    const breaches = [{ contract: 'counter::Counter', figure: 'libfuncs', libfunc: 'trace' }];
    expect(await c.sweep('--thresholds default --size-only')).toMatchObject({
      exitCode: 1,
      report: { breaches },
    });
    expect([
      (await c.sweep('--thresholds default --size-only --size')).exitCode,
      c.read('Scarb.toml'),
    ]).toEqual([1, manifest]);
    const gate = await c.tune('check --size-only --accept all --format json');
    expect(JSON.parse(gate.stdout)).toMatchObject({ passed: false, breaches });
  });

  test('such a libfunc is held against its own class, and not its namesake', async () => {
    const c = openCase('till');
    c.edit('src/lib.cairo', 'self.last.write(amount);', 'println!("noted"); $&');
    const { breaches } = JSON.parse(
      (await c.tune('check --release --limits --format json')).stdout,
    );
    expect(breaches).toMatchObject([{ contract: 'till::brief::Log', libfunc: 'print' }]);
  });

  test('two contracts of one name do not share their gas by entry point', async () => {
    const c = openCase('quirks');
    const mix =
      '#[external(v0)]\nfn mix(self: @ContractState, rounds: u32) -> felt252 { rounds.into() }';
    c.edit('src/lib.cairo', /mod Twin \{\s+#\[storage\]\s+struct Storage \{\}/g, `$&\n${mix}`);
    c.edit('src/lib.cairo', 'rounds.into() }', 'rounds.into() + 1 }');
    const test = (version) =>
      `\n#[test]\nfn twin_${version}() {\n    mix("quirks::${version}::Twin", 3);\n}\n`;
    c.append('src/tests.cairo', test('old') + test('new'));
    const { row } = await c.sweep('--thresholds default --contracts Mixer twin_');
    expect(
      row('default').entryPoints.map(({ contract, test, calls }) => [contract, test, calls]),
    ).toEqual([
      ['Twin', 'quirks::tests::twin_new', 1],
      ['Twin', 'quirks::tests::twin_old', 1],
    ]);
  });

  test("a threshold that trips a test's available_gas is a row that names the test", async () => {
    const { row, report } = await openCase('quirks').sweep('--thresholds 0 --contracts Mixer');
    expect(row(0)).toMatchObject({
      status: 'tests-failed',
      gas: null,
      failure: { cause: expect.stringMatching(/stays_in_budget.*available gas/) },
    });
    expect(report.best.gas).toBe('default');
  });

  test('only real results count, by full name; data files and oracles work in the copy', async () => {
    const { row } = await openCase('quirks').sweep('--thresholds default --contracts Mixer');
    const { tests } = row('default');
    expect(tests.map(({ name }) => name.replace('quirks::tests::', ''))).toEqual([
      'asks_an_oracle',
      'calls_each',
      'first::namesake',
      'prints_results',
      'reads_a_file',
      'second::namesake',
      'stays_in_budget',
    ]);
    expect(tests.find(({ name }) => name.endsWith('prints_results')).gas).toBeGreaterThan(2);
  });

  test("a project that does not compile is exit 3, in the compiler's words and the user's paths", async () => {
    const c = openCase('overflow');
    c.edit('src/lib.cairo', 'x * x', 'x * missing');
    const { exitCode, stderr } = await c.tune('--thresholds 0 -j 1');
    expect(exitCode).toBe(3);
    expect(stderr).toContain('Identifier not found');
    expect(stderr).toContain(`--> ${c.project}/src/lib.cairo`);
    expect(readdirSync(c.tmp)).toEqual([]);
  });

  test('a project whose test fails is exit 3', async () => {
    const { exitCode, stderr } = await openCase('counter').tune(
      '--thresholds default --max-n-steps 10',
    );
    expect(exitCode).toBe(3);
    expect(stderr).toMatch(/unchanged project fails at the tests stage: counter::tests::adds_any/);
  });

  test.each([
    ['adds_onse', /No test matches "adds_onse"[^]*nearest are counter::tests::adds_once/],
    ['--exact adds_once', /nearest are counter::tests::adds_once/],
    ['--skip adds', /No test ran/],
  ])('the filter %s selects nothing: exit 3', async (filter, message) => {
    const { exitCode, stderr } = await openCase('counter').tune(`--thresholds default ${filter}`);
    expect(stderr).toMatch(message);
    expect(exitCode).toBe(3);
  });

  test('several filters select the union of their tests', async () => {
    const c = openCase('counter');
    const all = await c.sweep('--thresholds default');
    expect((await c.sweep('--thresholds default adds_once adds')).report.results).toEqual(
      all.report.results,
    );
  });

  test.each([
    ['Mixr', /No contract is named "Mixr"[^]*quirks::Mixer/],
    ['Twin', /ambiguous[^]*quirks::new::Twin, quirks::old::Twin/],
  ])('the contract name %s is exit 2, with the candidates', async (name, message) => {
    const { exitCode, stderr } = await openCase('quirks').tune(
      `--thresholds default --contracts ${name}`,
    );
    expect(stderr).toMatch(message);
    expect(exitCode).toBe(2);
  });

  test('gas that never moves gets a warning', async () => {
    const { stderr, row } = await openCase('quirks').sweep(`${EACH} --contracts old::Twin`);
    expect(row(0).contracts.map(({ path }) => path)).toEqual(['quirks::old::Twin']);
    expect(stderr).toContain('the tests may not call the tuned contracts');
  });

  test.each([
    ['Rigged', /built again.*quirks::Rigged differently/],
    ['Mock', /built again.*quirks::tests::Mock exists only in tests/],
  ])('%s takes the plain path, and says why', async (name, reason) => {
    const c = openCase('quirks');
    const { report, stderr, row } = await c.sweep(`${EACH} --contracts ${name}`);
    expect(stderr).toMatch(reason);
    expect(row(0).gas).toBeGreaterThan(row('default').gas);
    expect((await c.sweep(`${EACH} --contracts ${name} --no-fast-path`)).report).toEqual(report);
  });

  test('a contract that exists only in tests is measured, and is exempt from the limits', async () => {
    const { row } = await openCase('quirks').sweep(
      `${EACH} --contracts Mock --max-contract-felts 1`,
    );
    expect(row(0).contracts).toMatchObject([{ path: 'quirks::tests::Mock', testOnly: true }]);
    expect(row(0).contracts[0].casmFelts).toBeGreaterThan(1);
    expect(row(0).breaches.map(({ contract }) => contract)).not.toContain('quirks::tests::Mock');
  });

  test('features reach every build and run', async () => {
    const c = openCase('quirks');
    const light = await c.sweep(`${EACH} --contracts Mixer`);
    c.work();
    const heavy = await c.sweep(`${EACH} --contracts Mixer -F heavy`);
    for (const { args } of Object.values(c.work()).flat())
      expect(args).toContain('--features=heavy');
    for (const strategy of [0, 'default'])
      expect(heavy.row(strategy).gas).toBeGreaterThan(light.row(strategy).gas);
  });

  test('--no-optimization, where snforge runs the deployable classes, builds the tests only once', async () => {
    const c = openCase('counter');
    const { report } = await c.sweep('--thresholds 0 --no-optimization');
    expect(c.work().testBuilds).toHaveLength(1);
    expect(report.results).toEqual((await c.sweep('--thresholds 0')).report.results);
  });

  test('a library is swept whole, for gas alone', async () => {
    const c = openCase('library');
    const { report, row } = await c.sweep('--thresholds 0');
    expect(report).toMatchObject({ scope: 'project', best: { gas: 'default', size: null } });
    expect(row(0).gas).toBeGreaterThan(row('default').gas);
    expect((await c.tune('--thresholds 0 --size')).stderr).toContain('--size needs a contract');
  });

  test('output that cannot be read is an error that names the versions, never zero gas', async () => {
    const c = openCase('counter');
    c.intercept(
      'snforge',
      '[ "$1" = test ] && PATH=${PATH#*:} snforge "$@" | sed s/l2_gas/gas/ && exit',
    );
    const { exitCode, stdout, stderr } = await c.tune('--thresholds default');
    expect([exitCode, stdout]).toEqual([3, '']);
    expect(stderr).toContain('snforge 0.63.0 (with Scarb 2.20.1)');
  });

  test('a hung build is a row that suggests --timeout, and is tried again next time', async () => {
    const c = openCase('counter');
    await c.sweep('--thresholds default');
    const pids = join(c.home, 'pids');
    // With the current setting cached, only the hung build has to beat the short limit.
    c.intercept('scarb', `at 0 && [ ! -e '${pids}' ] && { ${hang(pids)}; }`);
    const { row } = await c.sweep('--thresholds 0 --timeout 1.5');
    expect(row(0)).toMatchObject({
      status: 'timed-out',
      failure: { cause: expect.stringContaining('--timeout') },
    });
    expect((await hanging(pids)).filter(isRunning)).toEqual([]);
    expect((await c.sweep('--thresholds 0')).row(0).status).toBe('ok');
  });

  test.each([
    ['is killed', 'kill -9 $$', /memory; lower --jobs/],
    ['floods its output', 'exec yes', /more than the limit of 64 MiB/],
  ])('a build that %s is a row, and is tried again next time', async (_, fault, cause) => {
    const c = openCase('counter');
    c.intercept('scarb', `at 0 && ${fault}`);
    expect((await c.sweep('--thresholds 0')).row(0)).toMatchObject({
      status: 'build-failed',
      failure: { cause: expect.stringMatching(cause) },
    });
    c.intercept('scarb', '');
    expect((await c.sweep('--thresholds 0')).row(0).status).toBe('ok');
  });

  test.skipIf(!existsSync('/dev/full'))(
    'a full disk ends the run cleanly (needs /dev/full)',
    async () => {
      const c = openCase('counter');
      c.intercept('scarb', 'at 0 && exec cp Scarb.toml /dev/full');
      const { exitCode, stderr } = await c.tune('--thresholds 0 --gas');
      expect([exitCode, readdirSync(c.tmp)]).toEqual([3, []]);
      expect(stderr).toContain('The disk is full');
    },
  );
});
