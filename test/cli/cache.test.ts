import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { plainExample, plainRun } from '../support/plain.ts';

const plain = await plainExample();

const NO_WORK = { contracts: [], partial: [], testBuilds: [], testRuns: [] };

async function swept(fixture, line) {
  const c = openCase(fixture);
  const { report } = await c.sweep(line);
  c.work();
  return { c, report };
}

describe('the result cache (REPLAY)', () => {
  test('a repeat starts no build, whatever our own runs have saved in the project', async () => {
    const { c, report } = await swept('example', '--thresholds 0,50 --out saved');
    c.write({ 'scarb-tune.baseline.json': '{}' });
    expect((await c.sweep('--thresholds 0,50')).report).toEqual(report);
    expect(c.work()).toEqual(NO_WORK);
  });

  test('a wider grid builds only the new thresholds', async () => {
    const { c } = await swept('example', '--thresholds 0,50');
    await c.sweep('--thresholds 0,50,200');
    expect(c.work().contracts.map(({ strategy }) => strategy)).toEqual(['200']);
  });

  test('limits, weights and calls rank again with no build, from flags or from [tool.tune]', async () => {
    const { c } = await swept('example', '--thresholds 50,200');
    c.edit(
      'Scarb.toml',
      '[tool.tune]',
      '[tool.tune]\ncalls = 1\nweight = { test_swap = 2.5, "flows::test_depth" = 0 }',
    );
    const { report, row } = await c.sweep('--thresholds 50,200 --max-contract-size none');
    const weights = { test_swap: 2.5, test_depth: 0 };
    const gas = plain.figures.default.tests.reduce(
      (total, { name, gas }) => total + gas * (weights[name.split('::').at(-1)] ?? 1),
      0,
    );
    expect([row('default').gas, report.best.lifetime, report.limits.casmBytes]).toEqual([
      Math.round(gas),
      50,
      null,
    ]);
    expect((await c.tune('--thresholds 50 --weight test_swop=2')).stderr).toMatch(
      /No selected test is named "test_swop"[^]*test_swap/,
    );
    expect(c.work()).toEqual(NO_WORK);
  });

  test.each([
    ['a source', (c) => c.append('src/lib.cairo', '// more\n'), ''],
    ['the manifest', (c) => c.append('Scarb.toml', '\n[tool.snforge]\nfuzzer_runs = 3\n'), ''],
    [
      "a tool's build",
      (c) => c.intercept('snforge', '[ "$1" = --version ] && exec echo snforge 0.63.1'),
      '',
    ],
    ['the profile', () => {}, '--release'],
    ['the features', () => {}, '--all-features'],
    ['the tests', () => {}, 'adds_once'],
    ['the seed', () => {}, '-s 7'],
    ['a passed flag', () => {}, '--detailed-resources'],
    ['the shortcuts that are off', (c) => (c.env.SCARB_TUNE_SHORTCUTS_OFF = 'one test build'), ''],
    ['nothing, under --no-cache', () => {}, '--no-cache'],
  ])('a change of %s is measured again', async (_, change, flags) => {
    const { c } = await swept('counter', '--thresholds default');
    change(c);
    await c.sweep(`--thresholds default ${flags}`);
    expect(c.work().testRuns).toHaveLength(1);
  });

  test('so is a change of the lock file, of a path dependency, or of a variable that Scarb reads', async () => {
    const c = openCase('overflow');
    const source = c.addPathDependency();
    const builds = async (env) =>
      (await c.sweep('--thresholds default', { env })) && c.work().contracts.length;
    expect([await builds(), await builds(), await builds({ UNRELATED: '1' })]).toEqual([1, 0, 0]);
    expect(await builds({ SCARB_NO_PROC_MACROS: 'false' })).toBe(1);
    writeFileSync(source, '// more\n');
    expect(await builds()).toBe(1);
    c.write({ 'Scarb.lock': 'version = 1\n\n[[package]]\nname = "overflow"\nversion = "0.1.0"\n' });
    c.intercept(
      'scarb',
      'case $ARGS in --profile*metadata*) PATH=${PATH#*:} scarb "$@"; echo "# moved" >> Scarb.lock; exit ;; esac',
    );
    expect(await builds()).toBe(1);
  });

  test('a file that no build or test can read changes no key', async () => {
    const { c, report } = await swept('counter', '--thresholds 0');
    c.write({ 'README.md': 'An edit.', 'web/data.json': '[]' });
    expect((await c.sweep('--thresholds 0')).report).toEqual(report);
    expect(c.work()).toEqual(NO_WORK);
  });

  test('any file may be the data of a test that reads files', async () => {
    const { c } = await swept('quirks', '--thresholds default --contracts Mixer reads_a_file');
    c.write({ 'more.json': '[]' });
    await c.sweep('--thresholds default --contracts Mixer reads_a_file');
    expect(c.work().testRuns).toHaveLength(1);
  });

  test('a module that #[path] names is a source, whatever its ending', async () => {
    const c = openCase('overflow');
    c.append('src/lib.cairo', '#[path("notes.inc")]\nmod notes;\n');
    for (const text of ['// one\n', '// two\n']) {
      c.write({ 'src/notes.inc': text });
      await c.sweep('--thresholds default');
    }
    expect(c.work().contracts).toHaveLength(2);
  });

  test('a link that is pointed at another folder is a change', async () => {
    const c = openCase('overflow');
    c.append('src/lib.cairo', 'mod chosen {\n    mod rate;\n}\n');
    c.write({ 'low/rate.cairo': '// low\n', 'high/rate.cairo': '// high\n' });
    for (const folder of ['low', 'high']) {
      rmSync(join(c.project, 'src/chosen'), { force: true });
      symlinkSync(`../${folder}`, join(c.project, 'src/chosen'));
      await c.sweep('--thresholds default');
    }
    expect(c.work().contracts).toHaveLength(2);
  });

  test('a cairo-test test that asks an oracle is run every time', async () => {
    const c = openCase('estimated');
    c.append(
      'src/tests.cairo',
      "\n#[test]\nfn asks() {\n    if mill().grind(0) == 0 {\n        starknet::testing::cheatcode::<'oracle_invoke'>([].span());\n    }\n}\n",
    );
    for (let run = 0; run < 2; run += 1)
      expect((await c.sweep('--thresholds default')).row('default').tests).toHaveLength(3);
    expect(c.work().testBuilds).toHaveLength(2);
  });

  test('the gate and --explain use it too', async () => {
    const c = openCase('counter');
    const lines = ['check --update', '--explain --no-chart'];
    for (const line of lines) await c.tune(line);
    c.work();
    for (const line of [...lines, 'check --strict']) expect((await c.tune(line)).exitCode).toBe(0);
    expect(c.work()).toEqual(NO_WORK);
  });

  test('a variable that a test reads by a computed name is never served stale', async () => {
    const c = openCase('readers');
    for (const FIXTURE_TURNS of ['5', '90', '5']) {
      const env = { FIXTURE_TURNS };
      const { tests } = await plainRun('readers', { env, args: ['from_a_variable'] });
      const { row } = await c.sweep('--release --thresholds default from_a_variable', { env });
      expect(row('default').tests).toEqual(tests);
    }
    expect(c.work().testRuns).toHaveLength(2);
  });

  test('nothing is kept of a project whose build script could read anything', async () => {
    const c = openCase('featured');
    c.append('vault/Scarb.toml', '\n[scripts]\nbuild = "true"\n');
    for (let run = 0; run < 2; run += 1) await c.sweep('--thresholds default');
    expect(c.work().contracts).toHaveLength(2);
  });

  test('a damaged entry is measured again', async () => {
    const { c, report } = await swept('example', '--thresholds 50');
    const folder = join(c.env.SCARB_TUNE_CACHE, 'results');
    for (const [index, name] of readdirSync(folder).entries()) {
      const text = readFileSync(join(folder, name), 'utf8');
      writeFileSync(
        join(folder, name),
        index === 0 ? text.slice(0, 40) : text.replace('"casmFelts":', '"casmFelts":1'),
      );
    }
    expect((await c.sweep('--thresholds 50')).report).toEqual(report);
    expect(c.work().contracts).toHaveLength(2);
  });

  test("a compiler's verdict is cached, with its log", async () => {
    const { c } = await swept('overflow', '--thresholds 0');
    const { row } = await c.sweep(`--thresholds 0 --out ${c.out}`);
    expect(readFileSync(join(c.out, row(0).failure.log), 'utf8')).toContain('Offset overflow');
    expect(c.work()).toEqual(NO_WORK);
  });

  test('a cache that cannot be written costs only a warning', async () => {
    const c = openCase('example');
    const { exitCode, stderr } = await c.sweep('--thresholds 50', {
      env: { SCARB_TUNE_CACHE: join(c.project, 'Scarb.toml') },
    });
    expect([exitCode, stderr.match(/Results are not cached/g).length]).toEqual([0, 1]);
  });
});
