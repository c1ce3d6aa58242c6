import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { figuresOf, plainExample } from '../support/plain.ts';

const plain = await plainExample();

const FILE = 'scarb-tune.baseline.json';

async function gated(fixture = 'counter') {
  const c = openCase(fixture);
  expect((await c.tune('check --update')).exitCode).toBe(0);
  const baseline = () => JSON.parse(c.read(FILE));
  const alter = (change) => {
    const altered = baseline();
    change(altered);
    c.write({ [FILE]: JSON.stringify(altered) });
  };
  return { ...c, baseline, alter };
}

/** Makes the baseline's one call dearer by this much, as if its class had been another. */
const raiseCall =
  (gas) =>
  ({ contracts, traces }) => {
    contracts[0].hash = 'another';
    traces[0].calls[0][2] += gas;
  };

const addWrite = (c) => {
  c.edit('src/lib.cairo', 'total: u64,', 'total: u64,\n        last: u64,');
  c.edit(
    'src/lib.cairo',
    'self.total.write(',
    'self.last.write(amount);\n            self.total.write(',
  );
};

describe('scarb-tune check (REPLAY)', () => {
  test('--update writes the figures of plain runs, an entry a line, with one build and one test run', async () => {
    const c = await gated('example');
    expect(figuresOf(c.baseline())).toEqual(plain.figures.default);
    const one = [expect.anything()];
    expect(c.work()).toEqual({ contracts: one, partial: [], testBuilds: one, testRuns: one });
    expect(c.read(FILE).match(/^ {4}\{"(path|name)":.*\},?$/gm)).toHaveLength(8);
    expect(c.read(FILE)).toBe((await gated('example')).read(FILE));
    expect(await c.tune('check --strict')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('Compared 11 entry points, 3 classes and 5 tests'),
    });
  });

  test('a baseline of format 1 opens whole, however it was saved', async () => {
    const c = openCase('example');
    const sample = readFileSync(join(FIXTURES, 'formats/baseline-1.json'), 'utf8');
    for (const saved of [
      sample,
      `\uFEFF${sample.replaceAll('\n', '\r\n')}`,
      JSON.stringify(JSON.parse(sample), null, 4),
    ]) {
      c.write({ [FILE]: saved });
      expect(JSON.parse((await c.tune('check --format json')).stdout)).toMatchObject({
        compared: 8,
        added: [],
        removed: [],
      });
    }
  });

  test.each([1, 2, 3, 4, 5])(
    'a baseline of format %i passes --strict on the code that it was made from',
    async (format) => {
      const c = openCase('example');
      c.edit('src/math.cairo', /^#\[inline.*\n/m, '');
      const sample = JSON.parse(
        readFileSync(join(FIXTURES, `formats/baseline-${format}.json`), 'utf8'),
      );
      c.write({ [FILE]: JSON.stringify(sample) });
      expect((await c.tune('check --strict')).exitCode).toBe(0);
      sample.contracts[0].casmBytes -= 1;
      sample.contracts[1].sierraBytes -= 1;
      c.write({ [FILE]: JSON.stringify(sample) });
      const { changes } = JSON.parse((await c.tune('check --format json')).stdout);
      expect(changes.map(({ change, fails }) => [change, fails])).toEqual([
        [1, true],
        [1, true],
      ]);
    },
  );

  test('a storage write fails with the call and the contract named, and the printed command accepts it', async () => {
    const c = await gated();
    addWrite(c);
    const { exitCode, stdout } = await c.tune('check --strict');
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(
      /^Counter::add +[\d,]+ +[\d,]+ +\+[\d,]+ +\+[\d.]+% +fails\s+1 more StorageWrite$/m,
    );
    expect(stdout).toMatch(/^Counter +CASM/m);
    await c.tune(/^ {2}scarb-tune (.*)$/m.exec(stdout)[1]);
    expect((await c.tune('check --strict')).exitCode).toBe(0);
  });

  test.each([
    ['missing', undefined, /no baseline at/],
    ['an empty file', '', /is empty/],
    [
      'in conflict',
      '{\n<<<<<<< HEAD\n"a": 1\n=======\n"a": 2\n>>>>>>> main\n}',
      /merge-conflict marks, at line 2/,
    ],
    [
      'without entries',
      (text) => JSON.stringify({ ...JSON.parse(text), tests: [], contracts: [] }),
      /no entries/,
    ],
    [
      'with an entry twice',
      (text) => text.replace(/^.*test_depth.*\n/m, '$&$&'),
      /test_depth is listed twice/,
    ],
  ])(
    'a baseline that is %s fails before any build, and --update repairs it',
    async (_, content, message) => {
      const c = openCase('example');
      const sample = readFileSync(join(FIXTURES, 'formats/baseline-1.json'), 'utf8');
      if (content !== undefined)
        c.write({ [FILE]: typeof content === 'string' ? content : content(sample) });
      const { exitCode, stderr } = await c.tune('check');
      expect(stderr).toMatch(message);
      expect(stderr).toContain('scarb-tune check --update');
      expect([exitCode, c.work().contracts]).toEqual([2, []]);
      await c.tune('check --update');
      expect((await c.tune('check')).exitCode).toBe(0);
    },
  );

  test('a damaged baseline is replaced under a committed filter, but not under a passed one', async () => {
    const c = openCase('counter');
    c.write({ [FILE]: '{' });
    expect([(await c.tune('check --update adds_once')).exitCode, c.read(FILE)]).toEqual([2, '{']);
    c.append('Scarb.toml', '\n[tool.tune]\ntests = ["adds_once"]\n');
    expect((await c.tune('check --update')).exitCode).toBe(0);
  });

  test('a baseline of a newer format is neither read nor replaced', async () => {
    const c = openCase('counter');
    c.write({ [FILE]: '{"format": 6}' });
    for (const line of ['check', 'check --update']) {
      expect(await c.tune(line)).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining('from a newer scarb-tune'),
      });
    }
    expect(c.read(FILE)).toBe('{"format": 6}');
  });

  test('an entry that was not measured fails, whatever the tolerance', async () => {
    const c = await gated();
    c.alter(({ tests }) => tests.push({ name: 'counter::tests::gone', gas: 5 }));
    const { exitCode, stdout } = await c.tune('check --tolerance 99');
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(/^Failed: gone no longer exists[^]*1 class and 2 tests/);
  });

  test('a gate that compared nothing fails', async () => {
    const c = await gated();
    c.alter((baseline) => (baseline.contracts = []));
    expect(await c.tune('check --size-only')).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('Failed: nothing was measured on both sides'),
    });
  });

  test.each([
    ['a new entry point', ({ traces }) => traces.pop(), '', /New: Counter::add \([\d,]+ gas\)/],
    ['a new contract', ({ contracts }) => contracts.pop(), '', /New: contract Counter/],
    ['an improvement', raiseCall(100), '', / -100 /],
    ['drift inside the tolerance', raiseCall(-100), ' --tolerance 1', / \+100 /],
  ])('%s passes and is shown, and fails under --strict', async (_, change, flags, shown) => {
    const c = await gated();
    c.alter(change);
    expect(await c.tune(`check${flags}`)).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(shown),
    });
    expect((await c.tune(`check --strict${flags}`)).exitCode).toBe(1);
  });

  test('gas and size have their own tolerances in [tool.tune], which --tolerance beats', async () => {
    const c = await gated();
    c.append('Scarb.toml', '\n[tool.tune]\ngas-tolerance = "1%"\nsize-tolerance = 0\n');
    c.alter(raiseCall(-1));
    expect([
      (await c.tune('check')).exitCode,
      (await c.tune('check --tolerance 0')).exitCode,
    ]).toEqual([0, 1]);
    c.alter(({ contracts }) => (contracts[0].casmFelts -= 1));
    expect((await c.tune('check')).exitCode).toBe(1);
  });

  test('growth from zero fails, with no NaN', async () => {
    const c = await gated();
    c.alter(raiseCall(-c.baseline().traces[0].calls[0][2]));
    const { exitCode, stdout } = await c.tune('check --tolerance 50');
    expect([exitCode, /NaN|Infinity/.test(stdout), stdout.includes('from 0')]).toEqual([
      1,
      false,
      true,
    ]);
  });

  test("fuzz tests run with the baseline's seed", async () => {
    const c = await gated();
    const first = c.baseline();
    await c.tune('check --update -s 7');
    expect(c.baseline().tests).not.toEqual(first.tests);
    expect((await c.tune('check --strict')).exitCode).toBe(0);
  });

  test('other settings are said first', async () => {
    const c = await gated();
    c.alter((baseline) => {
      Object.assign(baseline, { profile: 'release', trackedResource: 'cairo-steps' });
      baseline.toolchain.cairo = '2.19.0';
      baseline.tests[0].gas -= 1;
    });
    const { stdout } = await c.tune('check --dev');
    expect(stdout).toMatch(
      /^.*\n.*likely cause.*: Cairo was 2.19.0, and is 2.20.0; profile was release.*; tracked resource was cairo-steps/,
    );
  });

  test('a limit fails whatever the baseline says, and --update does not accept it', async () => {
    const c = await gated();
    const saved = c.read(FILE);
    const flags = `--max-contract-felts ${c.baseline().contracts[0].casmFelts}`;
    expect((await c.tune(`check ${flags}`)).exitCode).toBe(0);
    expect(await c.tune(`check ${flags} --headroom 10`)).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('over the limit'),
    });
    addWrite(c);
    expect([(await c.tune(`check --update ${flags}`)).exitCode, c.read(FILE)]).toEqual([1, saved]);
  });

  test('--update never writes from a failed run', async () => {
    const c = openCase('counter');
    expect((await c.tune('check --update --max-n-steps 10')).exitCode).toBe(3);
    expect(existsSync(join(c.project, FILE))).toBe(false);
  });

  test('with a filter, only the selected tests are compared and written', async () => {
    const c = await gated();
    const { tests } = c.baseline();
    c.alter((baseline) => baseline.tests.forEach((test) => (test.gas = 1)));
    expect((await c.tune('check adds_once')).stdout).toContain(
      'scarb-tune check --update adds_once',
    );
    await c.tune('check --update adds_once');
    expect(c.baseline().tests).toEqual([{ ...tests[0], gas: 1 }, tests[1]]);
    expect([
      (await c.tune('check --strict adds_once')).exitCode,
      (await c.tune('check --strict')).exitCode,
    ]).toEqual([0, 1]);
  });

  test("from a member's folder, other members' tests are left alone", async () => {
    const c = await gated('workspace');
    const saved = c.read(FILE);
    const cwd = join(c.project, 'big');
    expect((await c.tune('check --strict', { cwd })).exitCode).toBe(0);
    await c.tune('check --update', { cwd });
    expect(c.read(FILE)).toBe(saved);
  });

  test("--size-only runs no snforge, and keeps the baseline's tests", async () => {
    const c = await gated();
    const saved = c.read(FILE);
    c.intercept('snforge', 'exit 9');
    expect(await c.tune('check --size-only')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('Compared 1 class with'),
    });
    await c.tune('check --size-only --update');
    expect(c.read(FILE)).toBe(saved);
  });

  test('--max-gap fails on a stale strategy, and names the better one', async () => {
    const c = await gated('example');
    const line = 'check --thresholds 50,200 --max-gap';
    c.work();
    const { exitCode, stdout } = await c.tune(`${line} 0.1`);
    // The current setting's classes are cached by now, and its tests are built only once.
    const { contracts, testBuilds } = c.work();
    expect(contracts.map(({ strategy }) => strategy)).not.toContain('default');
    expect(testBuilds).toHaveLength(1);
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(
      /default, has \+0\.\d+% gas against 200[^]*scarb-tune --gas --thresholds 50,200/,
    );
    expect((await c.tune(`${line} 1`)).exitCode).toBe(0);
    expect((await c.tune(`${line} 1 --calls 1`)).stdout).toMatch(
      /^Failed: strategy 50 is better[^]*lifetime cost against 50/,
    );
  });

  test('under GitHub Actions it annotates and appends to the summary, with no token, and names stay text', async () => {
    const c = await gated();
    const summary = join(c.home, 'summary.md');
    writeFileSync(summary, 'earlier\n');
    c.alter(({ tests }) => tests.push({ name: 'a%0A\n::stop-commands::x <img src=x>', gas: 5 }));
    const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: summary, GITHUB_TOKEN: undefined };
    const { exitCode, stdout, all } = await c.tune('check --format json', { env });
    expect([exitCode, JSON.parse(stdout).passed]).toEqual([1, false]);
    expect(all.match(/^\s*::.*/gm)).toEqual([
      expect.stringMatching(/^::error title=scarb-tune::test a%250A\\n::stop/),
    ]);
    expect(readFileSync(summary, 'utf8')).toMatch(/^earlier\n\n### Failed: .*\\<img src=x\\>/);

    c.write({ [FILE]: '' });
    expect((await c.tune('check', { env })).stderr).toMatch(/^::error .*is empty/m);
  });
});
