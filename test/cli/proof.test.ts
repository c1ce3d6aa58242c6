import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { plainRun } from '../support/plain.ts';

const STEP = 'fn step(value: u64, round: u32) -> u64 { (value * 31 + round.into()) % 1_000_003 }\n';
const SOURCE = readFileSync(join(FIXTURES, 'projects/till/src/lib.cairo'), 'utf8');

/** `default` inlines each of these steps, so at 25 the classes are smaller and their calls are dearer. */
const files = {
  'src/lib.cairo':
    SOURCE.replace(
      /value = .*\n/,
      'value = step(step(step(value, round), round), round);\n'.repeat(3),
    ) + STEP,
};
const SMALLER =
  '--release --contracts thorough_and_named_at_length::Log --thresholds 25 --size --no-chart';

function openTill() {
  const c = openCase('till');
  c.write(files);
  return c;
}

async function plainGas(entryPoint, strategy) {
  const { calls } = await plainRun('till', { strategy, files, args: ['--gas-report'] });
  return Math.max(
    ...calls.filter((call) => call.entryPoint === entryPoint).map(({ mean }) => mean),
  );
}

async function tryWrite(c, line) {
  const manifest = c.read('Scarb.toml');
  const result = await c.tune(line);
  return { ...result, isWritten: c.read('Scarb.toml') !== manifest };
}

describe('a write is proved on the tests that the search left out (REPLAY)', () => {
  test('one of which takes an account over the cap on validation', async () => {
    const line = `${SMALLER} logs_ --max-validate-gas ${await plainGas('__validate__', 'default')}`;
    const c = openTill();
    expect(await tryWrite(c, line)).toMatchObject({
      exitCode: 2,
      isWritten: false,
      stderr: expect.stringContaining(
        `till::Guard has ${(await plainGas('__validate__', 25)).toLocaleString('en-US')} L2 gas in __validate__`,
      ),
    });
    expect(await tryWrite(c, `${line} --skip validates`)).toMatchObject({
      exitCode: 0,
      isWritten: true,
    });
  });

  test('one of which fails, unless it fails today too', async () => {
    const { tests } = await plainRun('till', { files, args: ['--gas-report'] });
    const { gas } = tests.find(({ name }) => name.endsWith('validates'));
    for (const [allowed, isWritten] of [
      [gas + 20_000, false],
      [gas - 20_000, true],
    ]) {
      const c = openTill();
      c.edit('src/tests.cairo', 'fn validates', `#[available_gas(l2_gas: ${allowed})]\n$&`);
      const result = await tryWrite(c, `${SMALLER} logs_`);
      expect([result.isWritten, result.stderr.includes('validates would fail at 25')]).toEqual([
        isWritten,
        !isWritten,
      ]);
    }
  });

  test('and not by a run of them that is killed', async () => {
    const c = openTill();
    const isProof = "[ $# -gt 1 ] && grep -q '^inlining-strategy = 25$' Scarb.toml";
    c.intercept('snforge', `case $ARGS in *call-result*) ${isProof} && kill -KILL $$ ;; esac`);
    expect(await tryWrite(c, `${SMALLER} logs_`)).toMatchObject({
      exitCode: 3,
      isWritten: false,
    });
  });
});

describe('a write is refused (REPLAY)', () => {
  test('under --size-only if it changes an account, unless it is forced', async () => {
    const c = openTill();
    expect(await tryWrite(c, `${SMALLER} --size-only`)).toMatchObject({
      exitCode: 2,
      isWritten: false,
      stderr: expect.stringContaining('the account till::Guard'),
    });
    expect((await tryWrite(c, `${SMALLER} --size-only --force`)).isWritten).toBe(true);
  });

  test('at once, if Scarb is not the pinned one', async () => {
    const c = openTill();
    c.write({ '.tool-versions': 'scarb 2.19.3\n' });
    expect(await tryWrite(c, SMALLER)).toMatchObject({
      exitCode: 2,
      isWritten: false,
      stderr: expect.stringContaining('not the version that the project pins'),
    });
    expect(c.work().contracts).toEqual([]);
  });

  test('if another strategy was killed, and so is its report', async () => {
    const c = openTill();
    c.intercept('scarb', 'at 0 && kill -KILL $$');
    expect(await tryWrite(c, SMALLER.replace('25', '0,25'))).toMatchObject({
      exitCode: 3,
      isWritten: false,
    });
    expect((await c.tune('report target/tune/report.json')).exitCode).toBe(3);
  });

  test('if it takes a call over the cap on execution, which a call that is over already does not stop', async () => {
    const today = await plainGas('note', 'default');
    const outcomes = [];
    for (const cap of [today, 1000])
      outcomes.push((await tryWrite(openTill(), `${SMALLER} --max-execute-gas ${cap}`)).isWritten);
    expect(outcomes).toEqual([false, true]);
  });
});

test('the table is printed and saved before the proof starts, and the calls lead what was applied (REPLAY)', async () => {
  const c = openTill();
  c.intercept(
    'scarb',
    `case $ARGS in *--test*) at 25 && kill -INT $(cat ${c.home}/pid) && sleep 30 ;; esac`,
  );
  const run = c.spawn(SMALLER);
  c.write({ '../../pid': String(run.pid) });
  const { exitCode, stdout } = await run;
  expect([exitCode, stdout, existsSync(join(c.project, 'target/tune/report.json'))]).toEqual([
    130,
    expect.stringContaining('Lowest contract size cost: 25'),
    true,
  ]);

  c.intercept('scarb', '');
  const applied = (await c.tune(SMALLER)).stdout;
  expect(applied.match(/^Strategy /gm)).toHaveLength(1);
  expect(applied).toMatch(/^Applied: .*\n.*\nGas per call +At default +After\n/m);
});
