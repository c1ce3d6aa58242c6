import { appendFileSync, cpSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { BIN } from '../../bench/stage.ts';
import { openCase } from '../support/case.ts';
import { committed } from '../support/git.ts';
import { LONG_SUITE } from '../support/long-suite.ts';
import { plainRun } from '../support/plain.ts';

const BASELINE = 'scarb-tune.baseline.json';
const KILL = 'kill -KILL $$';

describe('the gate never passes because the machine failed (REPLAY)', () => {
  const inBase = (call, fault) =>
    `case $ARGS in ${call}) grep -q 'value \\* 3' src/lib.cairo || { ${fault}; } ;; esac`;
  function withCostlyChange() {
    const c = committed('counter');
    const kept = '        } else {\n            value';
    c.edit('src/lib.cairo', `${kept}\n`, `${kept} * 3 / 3\n`);
    return c;
  }

  test.each([
    ['snforge', 'test*', KILL],
    ['snforge', 'test*', 'exit 143'],
    ['snforge', 'test*', 'echo "[ERROR] Command failed with status signal: 9 (SIGKILL)"; exit 2'],
    ['scarb', '*--test*', KILL],
    ['scarb', '*--test*', 'echo "error: failed to download package: snforge_std"; exit 1'],
    ['scarb', '*starknet-contract*', KILL],
    ['scarb', '*metadata*', KILL],
  ])('if %s %s ends in the base with: %s', async (tool, call, fault) => {
    const c = withCostlyChange();
    c.intercept(tool, inBase(call, fault));
    for (const flags of ['', ' --accept all'])
      expect((await c.tune(`check --since HEAD${flags}`)).exitCode).toBe(3);
    c.intercept(tool, '');
    expect((await c.tune('check --since HEAD')).exitCode).toBe(1);
  });

  test("if the base's tests end with no reason given", async () => {
    const c = withCostlyChange();
    c.intercept('snforge', inBase('test*', 'exit 1'));
    expect((await c.tune('check --since HEAD')).exitCode).toBe(3);
  });

  test('if a strategy of --max-gap is killed', async () => {
    const c = committed('counter');
    c.intercept('scarb', `at 0 && ${KILL}`);
    const { exitCode, stderr } = await c.tune('check --since HEAD --max-gap 1 --thresholds 0');
    expect([exitCode, stderr]).toEqual([3, expect.stringContaining('strategy 0 did not finish')]);
  });

  test('with cairo-test, one failing test leaves the gas of the others in the baseline', async () => {
    const c = openCase('estimated');
    await c.tune('check --update --release');
    const { tests } = JSON.parse(c.read(BASELINE));
    c.edit('src/tests.cairo', 'mill().grind(2);', "assert(mill().grind(0) == 0, 'broken');");
    const gate = JSON.parse((await c.tune('check --release --format json')).stdout);
    expect(gate.passed).toBe(false);
    expect((await c.tune(gate.accept.replace('scarb-tune ', ''))).exitCode).toBe(0);
    expect(JSON.parse(c.read(BASELINE)).tests).toEqual([tests[1]]);
  });

  test('with cairo-test, tests that no longer build never empty the baseline', async () => {
    const c = openCase('estimated');
    await c.tune('check --update --release');
    const before = c.read(BASELINE);
    c.intercept('scarb', 'case $ARGS in *--test*) echo "error: no"; exit 1 ;; esac');
    const { exitCode } = await c.tune('check --update --release --no-cache');
    expect([exitCode, c.read(BASELINE)]).toEqual([3, before]);
  });
});

describe('an apply is never proved by a job that did not finish (REPLAY)', () => {
  test.each([
    ['echo "error: failed to parse manifest"; exit 1', 2],
    [KILL, 3],
  ])('if Scarb ends on the edited manifest with: %s', async (fault, exitCode) => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    const isEdited = "grep -q '^inlining-strategy = 200' Scarb.toml";
    c.intercept('scarb', `case $ARGS in *metadata*) ${isEdited} && { ${fault}; } ;; esac`);
    const result = await c.tune('--thresholds 200 --gas --no-chart');
    expect([result.exitCode, c.read('Scarb.toml')]).toEqual([exitCode, manifest]);
    expect(result.stderr).toContain('the edited Scarb.toml');
  });

  test('if the unedited build of another feature is killed', async () => {
    const c = openCase('neighbours');
    const source = c.read('app/src/lib.cairo');
    const isUnedited = `cmp -s app/src/lib.cairo ${c.project}/app/src/lib.cairo`;
    c.intercept('scarb', `case $ARGS in *build*compound*) ${isUnedited} && ${KILL} ;; esac`);
    const { exitCode } = await c.tune(
      '--release --functions --contracts Pool --thresholds default --budget 10 --size-only --size',
    );
    expect([exitCode, c.read('app/src/lib.cairo')]).toEqual([3, source]);
  });

  test.each(['metadata', 'build'])('if the %s of another profile is killed', async (command) => {
    const c = openCase('estimated');
    const profiles = '[profile.dev.cairo]\ninlining-strategy = "avoid"\n\n[profile.other]';
    c.append('Scarb.toml', `\n${profiles}\ninherits = "dev"\n`);
    const manifest = c.read('Scarb.toml');
    c.intercept('scarb', `case $ARGS in --profile=other*${command}*) ${KILL} ;; esac`);
    const { exitCode } = await c.tune('--thresholds 300 --size --size-only --no-chart');
    expect([exitCode, c.read('Scarb.toml')]).toEqual([3, manifest]);
  });
});

describe('the cache holds only what is true of the project (REPLAY)', () => {
  test('nothing is stored once a path dependency was saved, even if it is restored at once', async () => {
    const c = openCase('overflow');
    const source = c.addPathDependency();
    c.intercept('scarb', `case $ARGS in *build*) echo '//' >${source}; : >${source} ;; esac`);
    expect((await c.sweep('--thresholds default')).stderr).toContain('changed during the run');
    c.intercept('scarb', '');
    c.work();
    await c.sweep('--thresholds default');
    expect(c.work().contracts).toHaveLength(1);
  });

  test('another build of scarb-tune, with the same version, uses no entry of this one', async () => {
    const c = openCase('overflow');
    const [root, other] = [dirname(dirname(BIN)), join(c.home, 'other')];
    for (const name of ['dist', 'package.json'])
      cpSync(join(root, name), join(other, name), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(other, 'node_modules'));
    const builds = async () => {
      const args = [join(other, 'dist/bin.js'), '--thresholds=default', '--no-chart'];
      await execa(process.execPath, args, { cwd: c.project, env: c.env });
      return c.work().contracts.length;
    };
    expect([await builds(), await builds()]).toEqual([1, 0]);
    appendFileSync(join(other, 'dist/bin.js'), '\n// A later commit.\n');
    expect(await builds()).toBe(1);
  });

  const POOL = '--release --size-only --contracts Pool --thresholds 0,50';

  test('--functions --no-fast-path is served nothing that was built with shortcuts', async () => {
    const c = openCase('neighbours');
    const line = `${POOL} --functions --budget 8`;
    const { report } = await c.sweep(line);
    const withShortcuts = c.work().partial.length;
    expect((await c.sweep(`${line} --no-fast-path`)).report.functions).toEqual(report.functions);
    expect(c.work().contracts.length).toBeGreaterThan(withShortcuts / 2);
  });

  test('--functions builds no strategy again that a sweep has built', async () => {
    const c = openCase('example');
    const line = '--size-only --contracts Token --thresholds 0,25,50,200,225,250';
    await c.sweep(line);
    const { stderr } = await c.sweep(`${line} --functions --budget 8`);
    expect(stderr.match(/^\[\d\/8\] \d+: .*\(cached\)$/gm)).toHaveLength(6);
  });
});

describe('running tests again (REPLAY)', () => {
  test('a test that fails only under split tests is run the ordinary way', async () => {
    const c = openCase('counter');
    c.write(LONG_SUITE);
    const line = '--release --thresholds 0,20,40,default -j 1';
    const { report } = await c.sweep(`${line} --no-cache`);
    // With one job, the parts are checked at 0, and pass. At 40, the first test of the parts is said to fail.
    const fail = String.raw`awk '!done && sub(/32mPASS/, "31mFAIL") { done = 1 } match($0, /[0-9]+ passed, 0 failed/) { sub(/[0-9]+ passed, 0/, (substr($0, RSTART) - 1) " passed, 1") } 1'`;
    const isPart = `ls target/release | grep -q part- && grep -q '^inlining-strategy = 40$' Scarb.toml`;
    c.intercept(
      'snforge',
      `if [ "$1" = test ] && ${isPart}; then touch ${c.project}/../failed; PATH=\${PATH#*:} snforge "$@" | ${fail}; exit 1; fi`,
    );
    expect((await c.sweep(line)).report).toEqual(report);
    expect(c.read('../failed')).toBe('');
  });

  test('after an early stop, only the tests of the partition are run', async () => {
    const c = openCase('till');
    c.edit('src/tests.cairo', 'till.deposit(7);', 'till.withdraw(7);');
    const flags = '--partition 1/2 --exit-first --skip-failing --max-threads 1';
    // snforge says that it was interrupted only if it was, which depends on timing.
    c.intercept(
      'snforge',
      `case $ARGS in *partition*) PATH=\${PATH#*:} snforge "$@"; echo 'Interrupted execution of 1 test(s).'; exit 1 ;; esac`,
    );
    const { report, row } = await c.sweep(`--release --thresholds default ${flags}`);
    const { tests } = await plainRun('till', { args: ['--partition=1/2'] });
    const ran = [...report.leftOut, ...row('default').tests];
    expect(ran.map(({ name }) => name).sort()).toEqual(tests.map(({ name }) => name));
  });
});

test('a TMPDIR that does not exist is a wrong setting, and no bug of ours', async () => {
  const c = openCase('counter');
  const env = { TMPDIR: join(c.home, 'gone') };
  const { exitCode, stderr } = await c.spawn('check --size-only --update', { env });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('TMPDIR')]);
});
