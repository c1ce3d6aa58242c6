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
const BUT_ENTRY_POINTS = '--accept ferry::tests::*,Ferry,Pass';

describe('the gate and gas per call (REPLAY)', () => {
  test('shows the entry points that changed first, and fails on one only if it is named', async () => {
    const c = pullRequest();
    const gate = await c.gate(BUT_ENTRY_POINTS);
    expect([gate.exitCode, named(gate, 'fare')]).toMatchObject([
      0,
      { kind: 'entryPoint', before: meanOf(before, 'fare'), after: meanOf(after, 'fare') },
    ]);
    const guarded = await c.gate(`${BUT_ENTRY_POINTS} --entry-points fare`);
    expect([guarded.exitCode, guarded.accept]).toEqual([
      1,
      expect.stringMatching(/ --accept fare$/),
    ]);
    expect((await c.gate(`${BUT_ENTRY_POINTS} --entry-points all`)).accept).toMatch(
      / --accept book$/,
    );
    expect((await c.tune('check --release --since main')).stdout).toMatch(
      /^Entry point.*\n.*Pass::__validate__/,
    );
    expect((await c.tune('check --release --since main --entry-points fair')).stderr).toContain(
      'Ferry::fare',
    );
  });

  test("says what a test's gas was spent on", async () => {
    const c = pullRequest();
    const change = gasOf(after, 'books') - gasOf(before, 'books');
    // One key and one felt of data.
    const [slots, event] = [2 * 402_000, 3 * 5120];
    expect(named(await c.gate(), 'books').causes).toEqual([
      { cause: 'storageSlots', count: 2, gas: slots },
      {
        cause: 'execution',
        gas: change - slots - event,
        syscalls: { StorageWrite: 2, EmitEvent: 1 },
      },
      { cause: 'events', count: 1, gas: event },
    ]);
    const { stdout } = await c.tune('check --release --since main');
    expect(stdout.match(/^.*::books .*/gm)).toEqual([
      expect.stringMatching(
        /fails +2 new storage slots, 804,000; execution, [\d,]+, with 2 more StorageWrite/,
      ),
    ]);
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
    await c.gate('--release --since HEAD');
    c.work();
    c.write({ 'src/lib.cairo': CHANGED });
    expect([(await c.gate('--release --since HEAD')).grown.length > 0, jobsOf(c)]).toEqual([
      true,
      [1, 1, 1],
    ]);
  });

  test('if no input changed, one side is measured, even with --no-cache', async () => {
    const c = committed('ferry');
    c.write({ 'README.md': 'Prose.' });
    const gate = await c.gate('--release --since HEAD --no-cache');
    expect([gate.compared, jobsOf(c)]).toEqual([5, [1, 1, 1]]);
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
    await c.tune('check --release --since nowhere');
    expect(
      ['gate.md', 'gate.json'].filter((name) => existsSync(join(c.project, 'target/tune', name))),
    ).toEqual([]);
  });
});

test('a stored gate of format 1 opens whole', () => {
  const sample = JSON.parse(readFileSync(join(FIXTURES, 'formats/gate-1.json'), 'utf8'));
  expect(gateSchema.parse(sample)).toMatchObject(sample);
});
