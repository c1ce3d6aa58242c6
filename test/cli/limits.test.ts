import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { limitsCheckSchema } from '../../src/core/limits-check.ts';
import { openCase } from '../support/case.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { fourFigures, plainRun } from '../support/plain.ts';

async function limits(c, line = '') {
  const result = await c.tune(`check --limits --release --format json ${line}`.trim());
  return { ...JSON.parse(result.stdout), exitCode: result.exitCode };
}

/** The example's classes from a plain build, the most CASM felts first. */
const plainClasses = async () =>
  (await plainRun('example')).contracts.toSorted((a, b) => b.casmFelts - a.casmFelts);

describe('scarb-tune check --limits (REPLAY)', () => {
  test('makes one build, runs no test, and lists the classes of a plain build, the fullest first', async () => {
    const [c, plain] = [openCase('example'), await plainClasses()];
    const { exitCode, passed, contracts, explain } = await limits(c);
    expect([exitCode, passed, explain]).toEqual([0, true, null]);
    expect(fourFigures(contracts)).toEqual(fourFigures(plain));
    expect(c.work()).toMatchObject({ contracts: [{}], testBuilds: [], testRuns: [] });

    // sncast sends the ABI of Pool as 1,672 characters.
    const [{ sierraFelts, casmFelts }] = plain;
    expect(contracts[0]).toMatchObject({
      path: 'exchange::pool::Pool',
      declareL2Gas: (sierraFelts + casmFelts) * 40_960 + 1672 * 1280,
      nearestLimit: { figure: 'casmFelts', limit: 81_920, share: casmFelts / 81_920 },
    });
  });

  test('passes exactly at a limit, and fails one felt over it or inside the headroom', async () => {
    const [c, [{ casmFelts }]] = [openCase('example'), await plainClasses()];
    const at = (felts, more = '') => limits(c, `--max-contract-felts ${felts} ${more}`);
    expect((await at(casmFelts)).exitCode).toBe(0);
    expect(await at(casmFelts - 1)).toMatchObject({
      exitCode: 1,
      passed: false,
      breaches: [{ contract: 'exchange::pool::Pool', figure: 'casmFelts', excess: 1 }],
    });
    expect((await at(casmFelts, '--headroom 1')).exitCode).toBe(1);
    expect((await at(casmFelts - 1, '--exempt Pool')).exitCode).toBe(0);

    const table = await c.tune(`check --limits --release --max-contract-felts ${casmFelts - 1}`);
    expect(table.stdout).toMatch(/Pool .* 100\.1% .* over-limit[^]*1 of 3 classes[^]*--explain/);
  });

  test('--contracts narrows the check, and what [tool.tune] selects for sweeps does not', async () => {
    const c = openCase('example');
    c.edit(
      'Scarb.toml',
      /\[tool\.tune\][^]*/,
      '[tool.tune]\ncontracts = ["Token"]\ntests = ["a"]\nexact = true\n',
    );
    expect((await limits(c)).contracts).toHaveLength(3);
    expect((await limits(c, '--contracts Token')).contracts).toHaveLength(1);
  });

  test('needs no snforge', async () => {
    const c = openCase('example');
    c.intercept('snforge', 'exit 127');
    expect((await limits(c)).passed).toBe(true);
  });
});

describe('errors under --format json (REPLAY)', () => {
  test.each([
    ['check --limits --contracts Pol', 'unknown-name', 2],
    ['check --limits --exempt Pol', 'unknown-name', 2],
    ['check --limits --since main', 'usage', 2],
    ['check --limits --manifest-path nowhere', 'no-project', 2],
    ['check --no-such-flag', 'usage', 2],
    ['check', 'no-base', 2],
    ['check --update --size-only --max-contract-felts 9', 'over-limit', 1],
    ['report nothing.json', 'usage', 2],
  ])('%s has the code %s', async (line, code, exitCode) => {
    const flags = line.startsWith('check') ? '--release --format=json' : '--format json';
    const result = await openCase('example').tune(`${line} ${flags}`);
    const { error } = JSON.parse(result.stdout);
    expect([Object.keys(error), error.code]).toEqual([['code', 'message', 'fix'], code]);
    expect(result).toMatchObject({ exitCode, stderr: expect.stringContaining(error.message) });
  });

  test.each([
    ['echo "error: it is broken"; exit 1', 'build-failed'],
    ['kill -KILL $$', 'machine'],
  ])(
    'a build that ends with `%s` is %s, also with the format in [tool.tune]',
    async (end, code) => {
      const c = openCase('example');
      c.edit('Scarb.toml', /\[tool\.tune\][^]*/, '[tool.tune]\nformat = "json"\n');
      c.intercept('scarb', `case $ARGS in *build*) ${end} ;; esac`);
      const { exitCode, stdout } = await c.tune('check --limits --release');
      expect([exitCode, JSON.parse(stdout).error.code]).toEqual([3, code]);
    },
  );
});

test('a stored check of limits, of format 1, opens whole', () => {
  const sample = JSON.parse(readFileSync(join(FIXTURES, 'formats/limits-1.json'), 'utf8'));
  expect(limitsCheckSchema.parse(sample)).toMatchObject(sample);
});
