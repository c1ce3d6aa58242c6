import { describe, expect, test } from 'vitest';
import { committed } from '../support/git.ts';
import { plainRun } from '../support/plain.ts';

const plain = await plainRun('ferry', { args: ['--gas-report'] });
const fare = plain.calls.find(({ entryPoint }) => entryPoint === 'fare').mean;
const { casmFelts, sierraFelts } = plain.contracts.find(({ path }) => path === 'ferry::Ferry');
const felts = Math.max(casmFelts, sierraFelts);

const withBudgets = (text) =>
  committed('ferry', (c) => c.append('Scarb.toml', `\n[tool.tune.budgets]\n${text}\n`));

describe('a budget (REPLAY)', () => {
  test('passes at its figure', async () => {
    const c = withBudgets(`Ferry = { felts = ${felts} }\n"Ferry::fare" = { gas = ${fare} }`);
    expect((await c.gate('--release --since HEAD')).exitCode).toBe(0);
  });

  test('on felts is a limit of that class, in the gate, in a sweep and in check --limits', async () => {
    const c = withBudgets(`Ferry = { felts = ${felts - 1} }`);
    const breaches = [{ contract: 'ferry::Ferry', budget: true, value: felts }];
    expect(await c.gate('--release --since HEAD')).toMatchObject({
      exitCode: 1,
      breaches,
      exempt: null,
    });
    expect(await c.gate('--release --limits')).toMatchObject({ exitCode: 1, breaches });
    expect((await c.sweep('--release --thresholds default')).row('default').breaches).toMatchObject(
      breaches,
    );
  });

  test('on gas is a limit of that call, and needs no change to break', async () => {
    const c = withBudgets(`"Ferry::fare" = { gas = ${fare - 1} }`);
    const { exitCode, stdout } = await c.tune('check --release --since HEAD');
    expect([exitCode, stdout.split('\n')[0]]).toEqual([
      1,
      'Failed: Ferry::fare is over its budget',
    ]);
    expect((await c.sweep('--release --thresholds default')).row('default').breaches).toMatchObject(
      [{ entryPoint: 'fare', value: fare }],
    );
    expect((await c.gate('--release --limits')).exitCode).toBe(0);
  });

  test.each([
    ['Fery = { felts = 9 }', /"Fery", which is no contract[^]*ferry::Ferry/],
    ['"Ferry::fair" = { gas = 9 }', /"Ferry::fair", which is no entry point[^]*ferry::Ferry::fare/],
    ['Ferry = { gas = 9 }', /"Ferry", which is no entry point/],
    ['Ferry = { size = 9 }', /budgets in \[tool.tune\] must be a table of entries such as/],
    ['Ferry = 9', /budgets in \[tool.tune\] must be/],
  ])('such as %s is an error', async (text, message) => {
    const { exitCode, stderr } = await withBudgets(text).tune('check --release --since HEAD');
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
