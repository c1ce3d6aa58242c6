import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gateSchema } from '../../src/core/gate/verdict.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { committed } from '../support/git.ts';
import { plainRun } from '../support/plain.ts';

const SOURCE = readFileSync(join(FIXTURES, 'projects/ferry/src/lib.cairo'), 'utf8');
const WRITE = 'self.taken.write(seat, true);';
/** Three changes, each of which only one test sees. */
const CHANGED = SOURCE.replace('FARE_STOPS: u32 = 8', 'FARE_STOPS: u32 = 30')
  .replace('SIGNERS: u32 = 4', 'SIGNERS: u32 = 40')
  .replace(
    WRITE,
    `${WRITE}\nself.taken.write(100, true);\nself.taken.write(200, true);\nself.emit(Booked { seat });`,
  );

const args = ['--gas-report'];
const before = await plainRun('ferry', { args });
const after = await plainRun('ferry', { args, files: { 'src/lib.cairo': CHANGED } });
const meanOf = ({ calls }, name) => calls.find(({ entryPoint }) => entryPoint === name).mean;
const gasOf = ({ tests }, name) => tests.find((test) => test.name.endsWith(name)).gas;

function pullRequest() {
  const c = committed('ferry');
  c.write({ 'src/lib.cairo': CHANGED });
  return { ...c, gate: (line = '') => c.gate(`--release --since main ${line}`.trim()) };
}
const named = ({ changes }, name) => changes.find((change) => change.name.endsWith(`::${name}`));
const BUT_FARE = '--accept books,Ferry,Pass,book,__validate__';

describe('the gate and gas per call (REPLAY)', () => {
  test('fails on every call that costs more, and on no test that calls a contract', async () => {
    const c = pullRequest();
    const gate = await c.gate(BUT_FARE);
    expect([gate.exitCode, named(gate, 'fare'), named(gate, 'asks_the_fare')]).toMatchObject([
      1,
      {
        kind: 'entryPoint',
        before: meanOf(before, 'fare'),
        after: meanOf(after, 'fare'),
        fails: true,
      },
      { kind: 'test', fails: false },
    ]);
    expect([gate.accept, (await c.gate(`${BUT_FARE},fare`)).exitCode]).toEqual([
      expect.stringMatching(/ --accept fare$/),
      0,
    ]);
    expect((await c.tune('check --release --since main')).stdout).toMatch(
      /^Failed: Pass::__validate__ costs [\d.]+% more\n\nGas per call/,
    );
    expect((await c.tune('check --release --since main --entry-points fair')).stderr).toContain(
      'Ferry::fare',
    );
  });

  test('passes a pull request that only edits tests', async () => {
    const c = committed('ferry');
    c.edit(
      'src/tests.cairo',
      '.fare(30);',
      '.fare(30);\n    IFerryDispatcher { contract_address: deploy("Ferry") }.book(2);',
    );
    const gate = await c.gate('--release --since main');
    expect([gate.exitCode, gate.changedClasses, named(gate, 'asks_the_fare').change > 0]).toEqual([
      0,
      [],
      true,
    ]);
  });

  test("says what a test's gas was spent on", async () => {
    const c = pullRequest();
    const change = gasOf(after, 'books') - gasOf(before, 'books');
    // One key and one felt of data.
    const [slots, event] = [2 * 402_000, 3 * 5120];
    expect(
      (await c.gate()).changes.find(
        ({ name, figure }) => name.endsWith('books') && figure === 'gas',
      ).causes,
    ).toEqual([
      { cause: 'storageSlots', count: 2, gas: slots },
      {
        cause: 'execution',
        gas: change - slots - event,
        syscalls: { StorageWrite: 2, EmitEvent: 1 },
      },
      { cause: 'events', count: 1, gas: event },
    ]);
    const { stdout } = await c.tune('check --release --since main');
    expect(stdout).toMatch(
      /^Ferry::book .* fails\s+execution, [\d,]+, with 2 more StorageWrite, 1 more EmitEvent; 1 more event, 15,360$/m,
    );
    expect(stdout).toMatch(/^books +new storage slots +1 +3 /m);
  });

  test('a baseline file gives the same changes, and an older one fails only for a named entry point', async () => {
    const c = committed('ferry');
    await c.tune('check --release --update');
    c.write({ 'src/lib.cairo': CHANGED });
    expect((await c.gate('--release')).changes).toEqual(
      (await c.gate('--release --since main')).changes,
    );

    const old = {
      ...JSON.parse(c.read('scarb-tune.baseline.json')),
      format: 3,
      entryPoints: undefined,
      traces: undefined,
    };
    c.write({ 'src/lib.cairo': SOURCE, 'scarb-tune.baseline.json': JSON.stringify(old) });
    expect((await c.gate('--release --strict')).exitCode).toBe(0);
    const gate = await c.gate('--release --entry-points fare');
    expect([
      gate.exitCode,
      (await c.tune(gate.accept.replace('scarb-tune ', ''))).exitCode,
    ]).toEqual([1, 0]);
    expect((await c.gate('--release --entry-points fare')).exitCode).toBe(0);
  });

  test('a validation over the cap fails, whatever is accepted', async () => {
    const [c, value] = [pullRequest(), meanOf(after, '__validate__')];
    expect(await c.gate(`--accept all --max-validate-gas ${value - 1}`)).toMatchObject({
      exitCode: 1,
      breaches: [{ contract: 'ferry::Pass', figure: 'validateGas', value }],
    });
    expect((await c.gate(`--accept all --max-validate-gas ${value}`)).exitCode).toBe(0);
  });
});

describe("the gate's work and files (REPLAY)", () => {
  const jobsOf = (c) => {
    const { contracts, testBuilds, testRuns } = c.work();
    return [contracts.length, testBuilds.length, testRuns.length];
  };

  test('a failing gate builds each side once, and a cached side not at all', async () => {
    const c = pullRequest();
    const { grown } = await c.gate();
    expect([grown[0].functions[0].name, jobsOf(c)]).toEqual([
      expect.stringMatching(/::book$/),
      [2, 2, 2],
    ]);
    expect([(await c.gate()).grown, jobsOf(c)]).toEqual([grown, [0, 0, 0]]);
  });

  test('a commit that was checked as the head is cached as the next base', async () => {
    const c = committed('ferry');
    c.write({ 'src/lib.cairo': CHANGED });
    c.commit('Second');
    await c.gate('--release --since HEAD^');
    c.work();
    c.write({ 'src/lib.cairo': SOURCE.replace('FARE_STOPS: u32 = 8', 'FARE_STOPS: u32 = 9') });
    expect([(await c.gate('--release --since HEAD')).changes.length > 0, jobsOf(c)]).toEqual([
      true,
      [1, 1, 1],
    ]);
  });

  test('a file that a test can read is an input', async () => {
    const c = committed('quirks');
    c.write({ 'data/rounds.txt': '9\n' });
    expect((await c.gate('--release --since HEAD --size-only')).sameInputs).toBe(false);
  });

  test('if no input changed, the classes are built once, and no test is', async () => {
    const c = committed('ferry');
    c.write({ 'README.md': 'Prose.' });
    const gate = await c.gate('--release --since HEAD --no-cache');
    expect([gate.exitCode, gate.sameInputs, jobsOf(c)]).toEqual([0, true, [1, 0, 0]]);
    expect((await c.gate('--release --since HEAD --max-contract-felts 50')).exitCode).toBe(1);
    expect(gate.warnings).toEqual([expect.stringContaining('with itself')]);
  });

  test('gate.json and gate.md hold the verdict, and an error leaves neither', async () => {
    const c = pullRequest();
    const { stdout } = await c.tune('check --release --since main --format markdown');
    const saved = JSON.parse(c.read('target/tune/gate.json'));
    expect([c.read('target/tune/gate.md'), gateSchema.parse(saved)]).toEqual([
      `${stdout}\n`,
      saved,
    ]);
    const left = () =>
      ['gate.md', 'gate.json'].filter((name) => existsSync(join(c.project, 'target/tune', name)));
    const manifest = c.read('Scarb.toml');
    for (const [flags, more] of [
      ['--since nowhere', ''],
      ['--sinse main', ''],
      ['--since main', '[tool.tune]\ntolerence = 1'],
      ['--since main', '[['],
    ]) {
      c.write({ 'Scarb.toml': manifest });
      await c.gate();
      c.append('Scarb.toml', `\n${more}`);
      expect([(await c.tune(`check --release ${flags}`)).exitCode, left()]).toEqual([2, []]);
    }
  });
});

test('a stored gate of format 1 opens whole', () => {
  const sample = JSON.parse(readFileSync(join(FIXTURES, 'formats/gate-1.json'), 'utf8'));
  expect(gateSchema.parse(sample)).toMatchObject(sample);
});
