import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeEach, describe, expect, test } from 'vitest';
import { plainFigures } from '../../bench/plain.ts';
import { hasToolchain } from '../../bench/stage.ts';
import { openCase } from '../support/case.ts';
import { LONG_SUITE } from '../support/long-suite.ts';
import { SHAPES } from '../support/manifests.ts';
import { figuresOf } from '../support/plain.ts';
import { SMALL, withSmallBesideBig } from '../support/trees.ts';

const real = (fixture) => openCase(fixture, { real: true });

describe('on the real toolchain', () => {
  beforeEach(({ skip }) =>
    skip(
      !hasToolchain(),
      'needs scarb, snforge and universal-sierra-compiler: run `scarb-tune setup`',
    ),
  );

  test('after --gas, plain Scarb and snforge give the figures printed as after', async () => {
    const c = real('example');
    const manifest = c.read('Scarb.toml');
    const { report } = await c.sweep('--thresholds 50,200 --gas');
    expect(c.read('Scarb.toml')).toBe(manifest.replace('"default"', '200'));
    expect(figuresOf(report.applied.after)).toEqual(await plainFigures(c.project));
  });

  test('the fast path, with warm builds, gives the figures of --no-fast-path', async () => {
    const c = real('counter');
    const fast = await c.sweep('--thresholds 0,9,30,avoid -j 1 --keep-temp');
    expect((await c.sweep('--thresholds 0,9,30,avoid -j 2 --no-fast-path')).report).toEqual({
      ...fast.report,
      path: 'plain',
    });

    const kept = join(c.tmp, readdirSync(c.tmp)[0]);
    const blobs = readdirSync(
      join(
        kept,
        readdirSync(kept).find((name) => name.startsWith('blobs')),
      ),
    );
    expect(blobs).toHaveLength(2);
  });

  test.each([
    [
      'example',
      (c) => c,
      '--contracts Token --thresholds 0,25,50,100,150,200 -e exchange_integrationtest::flows::test_swap',
    ],
    ['workspace', withSmallBesideBig, SMALL],
  ])('warm partial of the %s give the figures of --no-fast-path', async (fixture, change, line) => {
    const c = change(real(fixture));
    const { report } = await c.sweep(`${line} --out ${c.out}`);
    const log = readFileSync(join(c.out, 'logs/contracts-at-0.log'), 'utf8');
    expect(log).not.toContain('--package');
    expect((await c.sweep(`${line} --no-fast-path`)).report).toEqual({ ...report, path: 'plain' });
  });

  test.each([
    ['always', (text) => text],
    [
      'only where a constant rules it out',
      (text) => text.replace('if steps == 0 {\n        value\n', 'if true {\n        value\n'),
    ],
  ])(
    'functions that call each other %s, which a warm build compiles otherwise, change no figure',
    async (_, change) => {
      const c = real('recursive');
      c.write({ 'src/lib.cairo': change(c.read('src/lib.cairo')) });
      const line = '--thresholds 0,20,60,120';
      const { report, stderr } = await c.sweep(`${line} -j 1`);
      expect(stderr).toContain('an ordinary build gives other classes than one with warm builds');
      expect((await c.sweep(`${line} --no-fast-path`)).report.results).toEqual(report.results);
    },
  );

  test.each(['sierra-gas', 'cairo-steps'])(
    'a long suite passes the check of its parts, counting %s',
    async (resource) => {
      const c = real('counter');
      c.write(LONG_SUITE);
      const line = `--thresholds 0,20,40,60 --tracked-resource ${resource} --verbose`;
      const { stderr } = await c.sweep(line);
      expect(stderr).toContain('Finished: tests at default, run 4');
      expect(stderr).not.toContain('warning');
    },
  );

  test('a fuzz test has the same gas at any job count and on any number of threads', async () => {
    const c = real('uneven');
    await c.tune('check --update -j 1');
    for (const flags of ['-j 2', '--max-threads 4'])
      expect((await c.tune(`check --strict ${flags}`)).exitCode).toBe(0);
  });

  test("a closure's path reaches neither a class hash nor the gas that depends on it", async () => {
    const gas = async (at) => {
      const c = openCase('safe_call', { real: true, at });
      c.edit(
        'src/lib.cairo',
        'let mut grain = 3;',
        'let seed = |by: felt252| by + 3;\n        let mut grain = seed(turns.into());',
      );
      c.edit(
        'src/tests.cairo',
        'mill.grind(6);',
        'let place: u256 = Into::<_, felt252>::into(mill.contract_address).into();\n    mill.grind((place.low % 1000).try_into().unwrap());',
      );
      return (await c.sweep('--thresholds default')).row('default');
    };
    expect(await gas('here')).toEqual(await gas('some/other/place'));
  });

  test('a build script runs before the tests that read what it writes, with the variables of this run', async () => {
    const c = real('quirks');
    c.append('Scarb.toml', '\n[scripts]\nbuild = "echo $ROUNDS > data/rounds.txt"\n');
    const gas = async (ROUNDS) =>
      (
        await c.sweep('--thresholds default --contracts Mixer reads_a_file', { env: { ROUNDS } })
      ).row('default').gas;
    expect(await gas('90')).toBeGreaterThan(await gas('9'));
  });

  test('the gate catches a storage write and a deleted test', async () => {
    const c = real('example');
    await c.tune('check --update');
    c.edit('src/pool.cairo', 'total_shares: u128,', 'total_shares: u128,\n        last_out: u128,');
    c.edit(
      'src/pool.cairo',
      'collect(sold, amount);',
      'collect(sold, amount);\n            self.last_out.write(out);',
    );
    const grown = await c.tune('check --format json');
    const failing = JSON.parse(grown.stdout)
      .changes.filter(({ fails }) => fails)
      .map(({ name }) => name);
    expect([grown.exitCode, new Set(failing)]).toEqual([
      1,
      new Set(['exchange::pool::Pool', 'exchange_integrationtest::flows::test_swap']),
    ]);

    await c.tune('check --update');
    expect((await c.tune('check --strict')).exitCode).toBe(0);
    c.edit('tests/flows.cairo', /#\[test\]\nfn test_swap[^]*?\n}\n/, '');
    expect(await c.tune('check')).toMatchObject({
      exitCode: 1,
      stdout: expect.stringMatching(/Removed.*\n.*test_swap/),
    });
  });

  test("a closure's path changes no figure", async () => {
    const c = real('overflow');
    const body = 'values.into_iter().map(|value| value * by).collect()';
    const entry = `#[external(v0)]\nfn scale(self: @ContractState, values: Array<u32>, by: u32) -> Array<u32> { ${body} }`;
    c.write({
      'src/lib.cairo': `#[starknet::contract]\nmod Scale {\n#[storage]\nstruct Storage {}\n${entry}\n}\n`,
    });
    const sweep = async () => (await c.sweep('--thresholds 0 -j 1 --no-cache')).report;
    const first = await sweep();
    for (let run = 0; run < 2; run += 1) expect(await sweep()).toEqual(first);
  });

  test.each(SHAPES)(
    "Scarb reads the edit of $name as one profile's new value",
    async ({ before, after }) => {
      const c = real();
      const effective = async (manifest, profile) => {
        c.write({ 'Scarb.toml': manifest, 'src/lib.cairo': '' });
        const { stdout } = await execa({
          cwd: c.project,
          env: c.env,
        })`scarb --json -P ${profile} metadata --format-version 1`;
        return JSON.parse(stdout.split('\n').at(-1)).compilation_units[0].compiler_config;
      };
      const [was, is] = [await effective(before, 'release'), await effective(after, 'release')];
      expect(is).toEqual({
        ...was,
        compiler_optimizations: { Enabled: { inlining_strategy: 42 } },
      });
      expect(await effective(after, 'dev')).toEqual(await effective(before, 'dev'));
    },
  );
});
