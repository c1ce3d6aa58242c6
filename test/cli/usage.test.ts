import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import which from 'which';
import { contentsOf, openCase } from '../support/case.ts';

async function expectRefusal(c, line, message, options) {
  const before = contentsOf(c.project);
  const { exitCode, stdout, stderr } = await c.tune(line, options);
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^fix: \S/m);
  expect([exitCode, stdout, c.work().contracts]).toEqual([2, '', []]);
  expect(contentsOf(c.project)).toEqual(before);
}

describe('bad input is refused before any build (REPLAY)', () => {
  test.each([
    ['--step 0', /--step must be a whole number from 1/],
    ['--step 0 --jobs x', /--step must[^]*--jobs must/],
    ['--min-threshold 9 --max-threshold 3', /\(9\) is above --max-threshold \(3\)/],
    ['--gas --size', /--gas and --size cannot be used together/],
    ['--max-threshold 10000 --step 1', /10,001 thresholds/],
    ['--thresholds 0..4000000000', /more than the limit of 10,000/],
    ['--thresholds 9..3', /--thresholds must be/],
    ['--thresholds 5 --step 2', /cannot be used together/],
    ['--profile prod', /no profile "prod"[^]*dev, release/],
    ['-p nobody', /no package "nobody"[^]*exchange/],
    ['--features turbo', /no feature "turbo"/],
    ['--tresholds 5', /Did you mean --thresholds/],
    ['--exact', /--exact needs a test name/],
    ['--apply', /--apply needs --calls/],
    ['--weight test_swap', /--weight must be/],
    ['--weight test_swap=-1', /--weight must be/],
    ['--calls 1,000', /--calls must be/],
    ['--search refine --budget 0', /--budget must be/],
    ['--budget 9', /--budget is for --search refine/],
    ['--shard 0/2', /--shard must be I\/N/],
    ['--shard 3/2', /--shard must be I\/N/],
    ['--shard 1/2 --gas', /no winner to apply/],
    ['--shard 1/2 --search refine', /cannot be sharded/],
    ['--headroom 100', /--headroom must be/],
    ['--manifest-path nowhere/Scarb.toml', /no Scarb.toml at/],
    ['--out Scarb.toml/out', /Cannot write in/],
    ['--size-only --gas', /cannot be used together/],
    ['check --against HEAD --update', /cannot be used together/],
    ['--max-gas-growth 1', /is for --functions/],
    ['check --gas', /unknown option '--gas'/],
    ['check --size-only --max-gap 1', /cannot be used together/],
  ])('%s', (line, message) => expectRefusal(openCase('example'), line, message));

  test.each([
    ['stpe = 5', /no key "stpe": did you mean "step"/],
    ['Max_Threshold = 5', /did you mean "max-threshold"/],
    ['gas = true', /gas cannot be set in \[tool.tune\]/],
    ['step = "five"', /step in \[tool.tune\] must be a whole number/],
    ['step = ', /not valid TOML.*line \d+/],
  ])('%s in [tool.tune]', async (line, message) => {
    const c = openCase('example');
    c.edit('Scarb.toml', '[tool.tune]', `[tool.tune]\n${line}`);
    await expectRefusal(c, [], message);
  });

  test.each([
    [
      'in UTF-16',
      (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
      /saved as UTF-16[^]*Save it as UTF-8/,
    ],
    [
      'in a code page',
      (text) => Buffer.from(`# caf\xe9\n${text}`, 'latin1'),
      /not valid UTF-8, at line 1/,
    ],
    ['past the size limit', (text) => text + '#'.repeat(5 << 20), /larger than the limit of 4 MiB/],
    [
      'that Scarb refuses',
      (text) => text.replace('"0.1.0"', '"one"'),
      /Scarb cannot read[^]*version/,
    ],
    [
      'with [tool.Tune]',
      (text) => text.replace('tool.tune', 'tool.Tune'),
      /Rename it \[tool.tune\]/,
    ],
  ])('a manifest %s', async (_, save, message) => {
    const c = openCase('example');
    c.write({ 'Scarb.toml': save(c.read('Scarb.toml')) });
    await expectRefusal(c, [], message);
  });

  test.each([
    ['skip-optimizations = true', /skip-optimizations = true, which rules out/],
    ['enable-gas = false', /enable-gas = false/],
  ])('%s', async (setting, message) => {
    const c = openCase('overflow');
    c.append('Scarb.toml', `\n[cairo]\n${setting}\n`);
    await expectRefusal(c, `--out ${c.out}`, message);
  });

  test('outside a project', () => expectRefusal(openCase(), [], /no Scarb.toml in/));

  test("a user's project with no toolchain is never replayed", async () => {
    const c = openCase('example');
    await expectRefusal(c, [], /scarb is not installed[^]*scarb-tune setup/, {
      env: { PATH: c.tmp },
    });
  });

  test('with Scarb but no snforge', async () => {
    const c = openCase('example');
    symlinkSync(which.sync('bash'), join(c.home, 'bin/bash'));
    symlinkSync(join(import.meta.dirname, '../replay/bin/scarb'), join(c.home, 'bin/scarb'));
    await expectRefusal(c, `--out ${c.out}`, /snforge is not installed/, {
      env: { PATH: join(c.home, 'bin') },
    });
  });

  test.each([
    ['scarb', '2.10.1', /scarb 2.10.1 is too old.*2.11.0/],
    ['snforge', '0.46.0', /snforge 0.46.0 is too old.*0.47.0[^]*--size-only/],
  ])('an old %s', async (tool, version, message) => {
    const c = openCase('example');
    c.intercept(tool, `exec echo ${tool} ${version}`);
    await expectRefusal(c, `--out ${c.out}`, message);
  });
});

describe('settings (REPLAY)', () => {
  const plan = async (c, line, env) =>
    JSON.parse((await c.tune(`--dry-run --format=json ${line}`.trim(), { env })).stdout);

  test('the profile is the flag, then SCARB_PROFILE, then [tool.tune], then the deployed one', async () => {
    const c = openCase('example');
    c.append('Scarb.toml', '\n[profile.lean]\ninherits = "release"\n');
    expect((await plan(c, '--dev', { SCARB_PROFILE: 'lean' })).profile).toBe('dev');
    expect((await plan(c, '', { SCARB_PROFILE: 'lean' })).profile).toBe('lean');
    expect((await plan(c, '')).profile).toBe('release');
    c.edit('Scarb.toml', 'profile = "release"', '');
    const { stdout, stderr } = await c.tune('--dry-run');
    expect(stdout).toContain('Profile: dev');
    expect(stderr.match(/Measuring the dev profile/g)).toHaveLength(1);
  });

  test('[tool.tune] is read as people write it, and a flag beats it', async () => {
    const c = openCase('example');
    c.edit(
      'Scarb.toml',
      '[tool.tune]',
      '[tool.tune]\nthresholds = [1, "3..4", "Avoid"]\njobs = " 3 "\ntests = "test_swap"\nno-chart = "TRUE"',
    );
    expect(await plan(c, '')).toMatchObject({
      strategies: [1, 3, 4, 'default', 'avoid'],
      jobs: 3,
      tests: ['test_swap'],
    });
    expect(await plan(c, 'test_depth --step 200 -j 1')).toMatchObject({
      strategies: [0, 200, 'default', 'avoid'],
      jobs: 1,
      tests: ['test_depth'],
    });
  });

  test("as `scarb tune`, Scarb's variables pick the output folder and reach no build", async () => {
    const c = openCase('example');
    c.intercept(
      'scarb',
      '[ -z "$SCARB_TARGET_DIR$SCARB_MANIFEST_PATH$SCARB_UI_VERBOSITY$SCARB_PROFILE" ] || exit 9',
    );
    const env = {
      SCARB_TARGET_DIR: c.out,
      SCARB_MANIFEST_PATH: join(c.project, 'Scarb.toml'),
      SCARB_PROFILE: 'dev',
      SCARB_UI_VERBOSITY: 'quiet',
    };
    const { exitCode, stderr } = await c.tune('tune --thresholds 50 --no-chart', { env });
    expect(exitCode).toBe(0);
    expect(stderr).toContain(join(c.out, 'tune'));
  });

  test('as `scarb --manifest-path FILE tune`, that manifest is the project', async () => {
    const c = openCase('example');
    const { stdout } = await c.tune('--dry-run', {
      cwd: c.home,
      env: { SCARB_MANIFEST_PATH: join(c.project, 'Scarb.toml') },
    });
    expect(stdout).toContain(`Manifest: ${c.project}/Scarb.toml`);
  });

  test("snforge's flags reach it, from either side of --, and once each", async () => {
    const c = openCase('counter');
    const { report } = await c.sweep(
      '--thresholds default --max-n-steps 900000 -- -s 7 --detailed-resources',
    );
    const [{ args }] = c.work().testRuns;
    expect(args.filter((arg) => /seed|steps|detailed/.test(arg))).toEqual([
      '--fuzzer-seed=7',
      '--max-n-steps=900000',
      '--detailed-resources',
    ]);
    expect(report.seed).toBe('7');
    expect((await c.tune('--thresholds default -- --no-such-flag')).stderr).toContain(
      "unexpected argument '--no-such-flag'",
    );
  });
});
