import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { plainFigures } from '../../bench/plain.ts';
import { openCase } from '../support/case.ts';
import { SHAPES } from '../support/manifests.ts';
import { figuresOf } from '../support/plain.ts';
import { needsToolchain } from '../support/real.ts';

const real = (fixture) => openCase(fixture, { real: true });

describe('on the real toolchain', () => {
  needsToolchain();

  test('after --gas, plain Scarb and snforge give the figures printed as after', async () => {
    const c = real('example');
    const manifest = c.read('Scarb.toml');
    const { report } = await c.sweep('--thresholds 50,200 --gas');
    expect(c.read('Scarb.toml')).toBe(manifest.replace('"default"', '200'));
    expect(figuresOf(report.applied.after)).toEqual(await plainFigures(c.project));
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
      new Set([
        'exchange::pool::Pool',
        'exchange::pool::Pool::swap',
        'exchange_integrationtest::flows::test_swap',
      ]),
    ]);

    await c.tune('check --update');
    expect((await c.tune('check --strict')).exitCode).toBe(0);
    c.edit('tests/flows.cairo', /#\[test\]\nfn test_swap[^]*?\n}\n/, '');
    expect(await c.tune('check')).toMatchObject({
      exitCode: 1,
      stdout: expect.stringMatching(/Removed.*test_swap/),
    });
  });

  // Naming that code takes the core library's sources, which a replay does not have.
  test('macro code in a #[path] module counts towards its function', async () => {
    const c = real('overflow');
    c.edit('src/lib.cairo', 'x * x', 'rules::inner::square(x)');
    c.append('src/lib.cairo', '#[path("v2/checks.cairo")]\nmod rules;\n');
    c.write({
      'src/v2/checks.cairo':
        'pub mod inner {\n    #[inline(never)]\n    pub fn square(x: felt252) -> felt252 {\n        assert!(x != 7, "seven");\n        x * x\n    }\n}\n',
    });
    const { stdout } = await c.tune('--explain --no-chart --format json');
    const rows = JSON.parse(stdout).contracts[0].functions.filter(
      ({ file }) => file === 'src/v2/checks.cairo',
    );
    expect(rows.map(({ name }) => name)).toEqual(['overflow::rules::inner::square']);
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
        // An older Scarb has the strategy at the top.
        ...('compiler_optimizations' in was
          ? { compiler_optimizations: { Enabled: { inlining_strategy: 42 } } }
          : { inlining_strategy: 42 }),
      });
      expect(await effective(after, 'dev')).toEqual(await effective(before, 'dev'));
    },
  );
});
