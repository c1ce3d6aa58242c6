import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { sum } from '../../src/core/lists.ts';
import { gasReport } from '../../src/index.ts';
import { contentsOf, openCase } from '../support/case.ts';
import { committed } from '../support/git.ts';
import { plainRun } from '../support/plain.ts';

const SCHEMA = join(import.meta.dirname, '../../docs/gas-report.schema.json');
const BANK = 'bank::bank::Bank';

const openBank = () => openCase('bank', { deploys: 'release' });

async function reportOf(c, line = '') {
  const words = ['gas-report', '--format=json', '--no-chart', ...line.split(' ').filter(Boolean)];
  const { stdout, stderr, exitCode } = await c.tune(words);
  expect(exitCode, stderr).toBe(0);
  const report = JSON.parse(stdout);
  const row = (name) => report.entryPoints.find(({ entryPoint }) => entryPoint === name);
  /** The line of an entry point's sample that has this source text. */
  const lineOf = (name, source) => row(name).sample.lines.find(({ text }) => text.includes(source));
  return { report, row, lineOf, stderr };
}

const plainCalls = async (...args) =>
  (await plainRun('bank', { args: ['--gas-report', ...args] })).calls;

describe('gas-report (REPLAY)', () => {
  test("each row has snforge's figures, and each sample's parts and lines add up to its call", async () => {
    const { report } = await reportOf(openBank());
    const plain = (await plainCalls()).filter(({ test }) => !test.endsWith('empty_deposit'));
    expect(report.entryPoints).toHaveLength(14);
    for (const { contract, entryPoint, calls, max, sample } of report.entryPoints) {
      const { parts, lines, gas } = sample;
      expect([entryPoint, sum(Object.values(parts))]).toEqual([entryPoint, gas]);
      expect(sample.pricesKnown, entryPoint).toBe(true);
      const onLines = sum(lines.map((line) => line.gas));
      expect(onLines / gas, entryPoint).toBeGreaterThanOrEqual(0.97);
      expect(onLines, entryPoint).toBeLessThanOrEqual(gas);
      // snforge has one row for both contracts named Rates, and the test that reverts has a constructor too.
      if (contract !== BANK || entryPoint === 'constructor') continue;
      const rows = plain.filter((one) => one.entryPoint === entryPoint);
      expect({ entryPoint, calls, max }).toEqual({
        entryPoint,
        calls: sum(rows.map((one) => one.calls)),
        max: Math.max(...rows.map((one) => one.max)),
      });
      if (entryPoint !== 'pay_all')
        expect(gas, entryPoint).toBe(rows.find(({ test }) => test === sample.test).max);
    }
    const validate = new Ajv2020().compile(JSON.parse(readFileSync(SCHEMA, 'utf8')));
    expect([validate(report), validate.errors]).toEqual([true, null]);
  });

  test('syscalls land on the lines that make them', async () => {
    const c = openBank();
    const { row, lineOf } = await reportOf(c);
    const source = c.read('src/bank.cairo').split('\n');
    expect(lineOf('deposit', 'accounts.write')).toMatchObject({
      file: 'src/bank.cairo',
      line: 1 + source.findIndex((text) => text.includes('accounts.write')),
      function: 'deposit',
      owner: 'workspace',
      syscalls: { StorageWrite: 3 },
    });
    expect(lineOf('deposit', 'accounts.read').syscalls).toEqual({ StorageRead: 3 });
    expect(lineOf('deposit', 'self.emit').gas).toBeGreaterThan(row('deposit').sample.parts.events);
    expect(lineOf('deposit', 'count.write')).toMatchObject({
      owner: 'dependency',
      package: 'tally',
      file: 'src/lib.cairo',
      syscalls: { StorageWrite: 1 },
    });
    expect(row('top_up').kind).toBe('l1Handler');
    expect(lineOf('top_up', 'reserve.write').syscalls).toEqual({ StorageWrite: 2 });
    // The median of three calls pays four accounts.
    expect(lineOf('pay_all', 'paid.write').syscalls).toEqual({ StorageWrite: 4 });
    expect(row('pay_all').min).toBeLessThan(row('pay_all').sample.gas);
  });

  test('code lands in the recursive or generic function that runs it, with its builtins', async () => {
    const { row, lineOf } = await reportOf(openBank());
    for (const name of ['fibonacci', 'largest']) {
      const { lines, gas } = row(name).sample;
      const inMath = lines.filter(({ file }) => file === 'src/math.cairo');
      expect(sum(inMath.map((line) => line.gas)) / gas, name).toBeGreaterThan(0.3);
      expect(inMath.every((line) => line.function === name)).toBe(true);
    }
    expect(lineOf('digest', 'pedersen(').gas).toBeGreaterThan(20 * 4_050);
    // Five words of 32 bytes take two rounds.
    expect(row('fingerprint').sample.parts.other).toBe(2 * 171_707);
  });

  test('a call of another contract is one line, and contracts of one name have a row each', async () => {
    const { report, row, lineOf } = await reportOf(openBank(), 'both_rates branch');
    const rates = report.entryPoints.filter(({ entryPoint }) => entryPoint === 'rate');
    expect(rates.map(({ contract, sample }) => [contract, sample.syscalls])).toEqual([
      ['bank::rates::stored::Rates', { StorageRead: 1 }],
      ['bank::rates::flat::Rates', {}],
    ]);
    const plain = (await plainCalls()).find(({ entryPoint }) => entryPoint === 'rate');
    expect(rates[0].max).toBe(plain.max);
    expect(row('charge_here').sample.parts).toMatchObject({
      calls: 89_160 + plain.max,
      storageReads: 0,
    });
    const libraryCall = lineOf('charge_here', '.rate(1000)');
    expect(libraryCall.callees).toEqual({ 'Rates::rate': 1 });
    expect(libraryCall.gas).toBeGreaterThan(89_160 + plain.max);
    expect(lineOf('open_branch', 'deploy_syscall').callees).toEqual({ 'Bank::constructor': 1 });
  });

  test('a mocked call costs only its syscall', async () => {
    const { row } = await reportOf(openBank(), 'mocked_rate');
    expect(row('charge').sample.parts).toMatchObject({ calls: 91_560, other: 0 });
  });

  test('advises only where the counts show it', async () => {
    const { report, row, lineOf } = await reportOf(openBank());
    const at = (source) => ({ line: lineOf('deposit', source).line });
    expect(row('deposit').sample.advice).toMatchObject([
      { kind: 'structWrite', struct: 'Account', gas: 2 * 59_970, places: [at('accounts.write')] },
      { kind: 'structRead', struct: 'Account', gas: 2 * 24_070, places: [at('accounts.read')] },
      { kind: 'executionInfo', gas: 12_640, places: [at('get_caller'), at('get_block')] },
    ]);
    // A loop over single slots is no struct, and neither is a u256.
    const advised = report.entryPoints.filter(({ sample }) => sample.advice.length > 0);
    expect(advised.map(({ entryPoint }) => entryPoint)).toEqual(['deposit']);
  });

  test('fits 80 columns, saves its files, builds once, and ends in a command that runs', async () => {
    const c = openBank();
    const before = contentsOf(c.project);
    const { stdout, exitCode } = await c.tune(`gas-report --out ${c.out}`, {
      env: { COLUMNS: '80' },
    });
    expect(exitCode).toBe(0);
    const tables = stdout.split('\n').filter((line) => / {2}.*\d/.test(line));
    expect(tables.filter((line) => line.length > 80)).toEqual([]);
    expect(stdout).toMatch(
      /Bank::deposit: a typical[^]*Your code[^]*3 storage writes[^]*accounts\.write[^]*Dependencies[^]*tally[^]*What to try/,
    );
    expect(stdout).toMatch(/changes the storage layout[^]*New storage slots come on top/);
    expect(contentsOf(c.project)).toEqual(before);
    expect(readFileSync(join(c.out, 'gas-report.png'), 'latin1')).toMatch(/^.PNG/);
    expect(readFileSync(join(c.out, 'gas-report.md'), 'utf8')).toContain(
      '| `self.accounts.write(owner, account);` |',
    );
    const work = c.work();
    expect([work.testBuilds.length, work.contracts.length]).toEqual([1, 0]);

    const words = stdout.trim().split('\n').at(-1).trim().split(' ').slice(1);
    const next = await c.tune(words);
    expect(next.stdout).toContain(`${words.at(-1)}: a typical call`);
    c.work();
    expect([(await c.tune(words)).stdout, c.work().testRuns]).toEqual([next.stdout, []]);
  });

  test('--contracts and --entry-points select rows', async () => {
    const c = openBank();
    const pathsIn = async (line) =>
      (await reportOf(c, line)).report.entryPoints.map((row) => [row.entryPoint, row.named]);
    expect(await pathsIn('--contracts flat::Rates')).toEqual([['rate', false]]);
    expect(await pathsIn('--entry-points Bank::top_up,constructor')).toEqual([
      ['top_up', true],
      ['constructor', true],
    ]);
  });

  test('without known prices it gives the counts, and calls the rest other', async () => {
    const flag = '--tracked-resource=cairo-steps';
    const c = openBank();
    const { row, lineOf } = await reportOf(c, `deposits ${flag}`);
    const plain = (await plainCalls('deposits', flag)).find((one) => one.entryPoint === 'deposit');
    expect(row('deposit').sample).toMatchObject({
      gas: plain.max,
      pricesKnown: false,
      parts: { storageReads: 0, storageWrites: 0, other: plain.max },
      syscalls: { StorageRead: 4, StorageWrite: 4, EmitEvent: 1, GetExecutionInfo: 2 },
      advice: [{ gas: null }, { gas: null }, { gas: null }],
    });
    expect(lineOf('deposit', 'accounts.write').syscalls).toEqual({ StorageWrite: 3 });
    expect((await c.tune(`gas-report deposits ${flag} --no-chart`)).stdout).toMatch(
      /It makes 1 event, [^]*No prices that scarb-tune knows/,
    );
  });

  test('a call that is too long to trace gets its row, and no lines', async () => {
    const c = openBank();
    const { row } = await reportOf(c, 'long_view --ignored');
    const plain = (await plainCalls('long_view', '--ignored')).find(
      ({ entryPoint }) => entryPoint === 'digest',
    );
    expect(row('digest')).toMatchObject({
      max: plain.max,
      sample: { parts: null, lines: [], whyNoLines: expect.stringContaining('500,000,000 gas') },
    });
    expect(c.work().testRuns.filter(({ args }) => args.includes('--save-trace-data'))).toEqual([]);
  });

  test('a failing test ends the run, unless it is skipped', async () => {
    const c = openBank();
    c.edit('tests/calls.cairo', '== 3', '== 4');
    const { exitCode, stderr } = await c.tune('gas-report _rate');
    expect([exitCode, stderr]).toEqual([3, expect.stringContaining('--skip-failing')]);
    const skipped = await reportOf(c, '_rate --skip-failing');
    expect(skipped.row('charge').calls).toBe(1);
    expect(skipped.stderr).toMatch(/Left out: .*mocked_rate/);
  });

  test.each([
    ['--entry-points deposti', 2, /calls the entry point "deposti"[^]*call: Bank::deposit,/],
    ['--contracts Rates', 2, /"Rates" is ambiguous[^]*flat::Rates/],
    ['deposits --contracts flat::Rates', 2, /No selected test calls flat::Rates/],
    ['no_call', 3, /No selected test completes a call[^]*Add or select a test/],
    ['fuzzed', 3, /Fuzz tests and calls that revert do not count/],
    ['depozits', 3, /No test matches "depozits"[^]*deposits/],
    ['--size-only', 2, /unknown option '--size-only'/],
  ])('%s is an error that names its fix', async (line, code, words) => {
    const { exitCode, stderr } = await openBank().tune(`gas-report ${line}`);
    expect([exitCode, stderr]).toEqual([code, expect.stringMatching(words)]);
  });

  test('the exported function returns what the command prints', async () => {
    const c = openBank();
    onTestFinished(() => vi.unstubAllEnvs());
    for (const [name, value] of Object.entries(c.env)) vi.stubEnv(name, value);
    const returned = await gasReport({ cwd: c.project, tests: 'mocked_rate', noCache: true });
    expect(returned).toEqual((await reportOf(c, 'mocked_rate')).report);
  });

  test('a sweep that gains little ends with the report, and so does a gate that fails on a call', async () => {
    const c = committed('bank');
    const lastCommand = ({ stdout }) => stdout.split('\n').at(-1).trim().split(' ').slice(1);
    const ofSweep = lastCommand(await c.tune('deposits --release --thresholds 200 --no-chart'));
    expect(ofSweep).toEqual(['gas-report', 'deposits', '--release']);
    expect((await c.tune(ofSweep)).stdout).toContain('Bank::deposit: a typical call');

    c.edit('src/bank.cairo', 'self.tally.bump();', 'self.tally.bump();\nself.paid.write(0, 0);');
    const gate = await c.tune('check deposits --release --since main');
    expect(gate.stdout).toMatch(/--accept \S+\n.*\n.* gas-report --entry-points Bank::deposit /);
    expect((await c.tune(lastCommand(gate))).stdout).toContain('self.paid.write(0, 0);');
  });

  test("a package's Retained in --explain is never less than its own felts", async () => {
    const { stdout } = await openBank().tune('--explain --contracts Bank --format json --no-chart');
    const [{ dependencies, packages, functions }] = JSON.parse(stdout).contracts;
    const own = packages.find(({ name }) => name === 'tally');
    expect(functions).toContainEqual(
      expect.objectContaining({ package: 'tally', kind: 'wrapper' }),
    );
    expect(dependencies[0].retainedFelts).toBeGreaterThanOrEqual(own.withCoreFelts);
    expect(dependencies[0].retainedSierraFelts).toBeGreaterThanOrEqual(own.sierraFelts);
  });

  test('an snforge with no gas report is refused before any build', async () => {
    const c = openBank();
    c.intercept('snforge', '[ "$1" = --version ] && echo "snforge 0.52.0" && exit');
    const { exitCode, stderr } = await c.tune('gas-report');
    expect([exitCode, c.work().testBuilds]).toEqual([2, []]);
    expect(stderr).toMatch(/snforge 0.52.0 cannot give the gas[^]*Use snforge 0.53 or later/);
  });
});
