import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';

describe('--dry-run and the names of contracts (REPLAY)', () => {
  test.each(['--contracts Pol', '--exempt Pol', '--explain --contracts exchange::pool::Pol'])(
    '%s is refused without a build',
    async (line) => {
      const c = openCase('example');
      expect(await c.tune(`--dry-run ${line}`)).toMatchObject({
        exitCode: 2,
        stderr: expect.stringMatching(/No contract is named "Pol"[^]*Use one of Pool/),
      });
      expect(c.work()).toMatchObject({ contracts: [], testBuilds: [] });
    },
  );

  test('a name, a path and a path with its target pass', async () => {
    const names = 'Token,exchange::pool::Pool,Vesting@exchange';
    expect((await openCase('example').tune(`--dry-run --contracts ${names}`)).exitCode).toBe(0);
  });

  test('any name passes where a Rust macro can make contracts', async () => {
    const line = '--release --dry-run --contracts m_Position';
    expect((await openCase('game').tune(line)).exitCode).toBe(0);
  });
});
